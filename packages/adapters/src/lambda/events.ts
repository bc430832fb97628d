// Converts each supported kind of Lambda event into a request. The body is never parsed and serialised again,
// because that would change numbers such as `2.0`.
import { ShimmyError } from "@shimmy/protocol";
import { chunksToString, parseFields } from "@shimmy/protocol/internal";
import type { HostRequest } from "../routes/host.ts";

/**
 * What sent the event. The source determines the format of the reply.
 * - `alb`: an Application Load Balancer (ALB).
 * - `alb-multi-value`: an ALB with multi-value headers turned on.
 * - `gateway`: API Gateway or a Function URL.
 * - `direct`: a direct invocation of the Lambda function.
 */
export type EventSource = "alb" | "alb-multi-value" | "gateway" | "direct";

export interface LambdaEvent extends Pick<HostRequest, "method" | "path" | "header"> {
  readonly source: EventSource;
  /** Decodes the body. Throws a `ShimmyError` if the body is not valid base64 or Unicode. */
  body(): Uint8Array;
}

/** The event is not a request in any supported format, so no HTTP response can be built for it. */
export class UnknownEventError extends Error {}

const EXPECTED_SHAPES =
  "expected an ALB event (requestContext.elb), an API Gateway v2 or Function URL event (requestContext.http), " +
  'an API Gateway v1 event (httpMethod), {"body":…,"headers":…}, {"response":…,"answer":…} or {"messages":…}';
/** The top-level fields that are read from an event. */
const EVENT_FIELDS = [
  ...["requestContext", "httpMethod", "path", "rawPath", "headers", "multiValueHeaders"],
  ...["body", "isBase64Encoded", "response", "messages"],
];
/** The paths by which a direct event is routed. The group matches for a health route. */
const MUED_PATH = /\/(?:evaluate|chat)(\/health)?\/?$/;
/** The byte `"`, with which a JSON string starts. */
const QUOTE = 0x22;

/** Throws an `UnknownEventError` if the event is not valid JSON, or is not in a supported format. */
export function parseEvent(bytes: Uint8Array): LambdaEvent {
  const { text: eventText, fields } = splitIntoFields(bytes);
  const parseField = (name: string): unknown => {
    const field = fields.get(name);
    return field && JSON.parse(chunksToString([field]));
  };
  const { elb, http } = asRecord(parseField("requestContext"));
  const httpMethod = parseField("httpMethod");
  const multiValueHeaders = parseField("multiValueHeaders");

  /** Builds the request from an envelope: an event that has the request's body and headers as fields. */
  const fromEnvelope = (source: EventSource, method: unknown, path: unknown): LambdaEvent => {
    const headers = normalizeHeaders(parseField("headers"), multiValueHeaders);
    const isBase64 = parseField("isBase64Encoded") === true;
    // shimmy reads only the charset from Content-Type. Unless the body is base64, AWS has already decoded the
    // body to text, so that charset no longer applies.
    if (!isBase64) headers.delete("content-type");
    return {
      source,
      method: typeof method === "string" ? method.toUpperCase() : "POST",
      path: typeof path === "string" ? path : "/",
      header: (name) => headers.get(name),
      body: () => decodeBody(fields.get("body"), isBase64),
    };
  };
  if (elb) return fromEnvelope(multiValueHeaders ? "alb-multi-value" : "alb", httpMethod, parseField("path"));
  if (http)
    return fromEnvelope("gateway", asRecord(http).method, parseField("rawPath") ?? asRecord(http).path);
  if (httpMethod) return fromEnvelope("gateway", httpMethod, parseField("path"));

  const path = parseField("rawPath") || parseField("path");
  const muedPath = typeof path === "string" && MUED_PATH.exec(path);
  if (muedPath) {
    const event = fromEnvelope("direct", muedPath[1] ? "GET" : "POST", path);
    if (!hasCommandBody(event)) return event;
  }
  if (fields.has("body")) return fromEnvelope("direct", "POST", "/");
  // If the event has a student's response or a chat's messages, the whole event is the request body.
  const bareEvent = {
    source: "direct",
    method: "POST",
    path: "/",
    header: () => undefined,
    body: () => eventText,
  } as const;
  if (fields.has("response")) return bareEvent;
  // A `command` header alone also marks a request, because a command such as `healthcheck` needs no body.
  if (normalizeHeaders(parseField("headers")).has("command")) return fromEnvelope("direct", "POST", "/");
  if (fields.has("messages")) return bareEvent;
  throw new UnknownEventError(`the event has no known shape; ${EXPECTED_SHAPES}`);
}

/** A direct event with a command's body runs that command, whatever its path is. */
function hasCommandBody(event: LambdaEvent): boolean {
  try {
    const { fields } = parseFields(event.body(), "response", "submission", "messages");
    return fields.has("response") && fields.size === 1;
  } catch {
    // The route reports what is wrong with the body.
    return false;
  }
}

function splitIntoFields(bytes: Uint8Array) {
  try {
    return parseFields(bytes, ...EVENT_FIELDS);
  } catch (cause) {
    const message = `the event is not valid JSON: ${(cause as Error).message}; ${EXPECTED_SHAPES}`;
    throw new UnknownEventError(message, { cause });
  }
}

function asRecord(value: unknown): Record<string, unknown> {
  return typeof value === "object" && value !== null ? (value as Record<string, unknown>) : {};
}

/**
 * Converts headers to the form that Node's HTTP server uses: names are lower case, repeated values are
 * joined, and each UTF-8 byte of a value becomes one Latin-1 character. If several objects have the same
 * header, the last one wins.
 */
function normalizeHeaders(...headerObjects: unknown[]): Map<string, string> {
  const headers = new Map<string, string>();
  for (const [name, valueOrList] of headerObjects.flatMap((object) => Object.entries(asRecord(object)))) {
    // The filter drops `null`, as well as nested objects and arrays.
    const values = [valueOrList].flat().filter((value) => typeof value !== "object");
    if (values.length > 0) headers.set(name.toLowerCase(), Buffer.from(values.join(", ")).toString("latin1"));
  }
  return headers;
}

/**
 * Converts the JSON text of an event's `body` field to the request body. A string is decoded. A missing field
 * or `null` gives an empty body. Any other JSON value is itself the body.
 */
function decodeBody(field: Uint8Array | undefined, isBase64: boolean): Uint8Array {
  if (!field || isNull(field)) return new Uint8Array();
  if (field[0] !== QUOTE) return field;
  const text: string = JSON.parse(chunksToString([field]));
  // `Buffer.from` would silently skip invalid base64 characters, and replace unpaired surrogates.
  // The first pattern allows white space, and both the standard and the URL-safe base64 alphabets. It
  // rejects data after the padding, which `Buffer.from` would drop.
  if (isBase64 && /[^\w+/=\s-]|=\s*[^\s=]/.test(text)) throw invalidBody("base64");
  if (/\p{Surrogate}/u.test(text)) throw invalidBody("Unicode");
  return Buffer.from(text, isBase64 ? "base64" : "utf8");
}

function isNull(field: Uint8Array): boolean {
  return field.length === 4 && chunksToString([field]) === "null";
}

function invalidBody(encoding: string): ShimmyError {
  return new ShimmyError("INVALID_JSON", `the event's body is not valid ${encoding}`);
}
