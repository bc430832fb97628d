// Turns each shape of event into a request. The body of a direct one stays in its exact text.
import { parseMembers, ShimmyError, stringify } from "@shimmy/protocol";
import type { HostRequest } from "../routes/exchange.ts";

/** Which form the reply must take. */
export type Caller = "alb" | "alb-multi-value" | "gateway" | "direct";

export interface LambdaEvent extends Pick<HostRequest, "method" | "path" | "header"> {
  readonly caller: Caller;
  /** Throws a ShimmyError for a body that cannot be decoded. */
  body(): Uint8Array;
}

/** An event that is no request, and so cannot have a response. */
export class UnknownEvent extends Error {}

const SHAPES =
  "expected an ALB event (requestContext.elb), an API Gateway v2 or Function URL event (requestContext.http), " +
  'an API Gateway v1 event (httpMethod), {"body":…,"headers":…} or {"response":…,"answer":…}';
const MEMBERS = [
  ...["requestContext", "httpMethod", "path", "rawPath", "headers", "multiValueHeaders"],
  ...["body", "isBase64Encoded", "response"],
];
const QUOTE = 0x22;

export function readEvent(bytes: Uint8Array): LambdaEvent {
  const { text, members } = parseEvent(bytes);
  const value = (key: string): unknown => {
    const member = members.get(key);
    return member && JSON.parse(stringify([member]));
  };
  const { elb, http } = fieldsOf(value("requestContext"));
  const httpMethod = value("httpMethod");
  const multiValueHeaders = value("multiValueHeaders");

  const wrapped = (caller: Caller, method: unknown, path: unknown): LambdaEvent => {
    const headers = readHeaders(value("headers"), multiValueHeaders);
    const isBase64 = value("isBase64Encoded") === true;
    // Any other body has been decoded on its way into the event, so its charset no longer applies.
    if (!isBase64) headers.delete("content-type");
    return {
      caller,
      method: typeof method === "string" ? method.toUpperCase() : "POST",
      path: typeof path === "string" ? path : "/",
      header: (name) => headers.get(name),
      body: () => readBody(members.get("body"), isBase64),
    };
  };
  if (elb) return wrapped(multiValueHeaders ? "alb-multi-value" : "alb", httpMethod, value("path"));
  if (http) return wrapped("gateway", fieldsOf(http).method, value("rawPath") ?? fieldsOf(http).path);
  if (httpMethod) return wrapped("gateway", httpMethod, value("path"));
  if (members.has("body")) return wrapped("direct", "POST", "/");
  if (members.has("response")) {
    return { caller: "direct", method: "POST", path: "/", header: () => undefined, body: () => text };
  }
  // A healthcheck needs no body.
  if (readHeaders(value("headers")).has("command")) return wrapped("direct", "POST", "/");
  throw new UnknownEvent(`the event has no known shape; ${SHAPES}`);
}

function parseEvent(bytes: Uint8Array) {
  try {
    return parseMembers(bytes, ...MEMBERS);
  } catch (error) {
    throw new UnknownEvent(`the event is not valid JSON: ${(error as Error).message}; ${SHAPES}`);
  }
}

function fieldsOf(value: unknown): Record<string, unknown> {
  return typeof value === "object" && value !== null ? (value as Record<string, unknown>) : {};
}

/** As the server has them: names in lower case, repeats joined, and a character for each byte of UTF-8. */
function readHeaders(...maps: unknown[]): Map<string, string> {
  const headers = new Map<string, string>();
  for (const [name, given] of maps.flatMap((map) => Object.entries(fieldsOf(map)))) {
    const values = [given].flat().filter((each) => typeof each !== "object");
    if (values.length > 0) headers.set(name.toLowerCase(), Buffer.from(values.join(", ")).toString("latin1"));
  }
  return headers;
}

function readBody(member: Uint8Array | undefined, isBase64: boolean): Uint8Array {
  if (member?.[0] !== QUOTE) return !member || isNull(member) ? new Uint8Array() : member;
  const text: string = JSON.parse(stringify([member]));
  // Buffer would pass over the one, and replace the other.
  if (isBase64 && /[^\w+/=\s-]/.test(text)) throw invalidBody("base64");
  if (/\p{Surrogate}/u.test(text)) throw invalidBody("Unicode");
  return Buffer.from(text, isBase64 ? "base64" : "utf8");
}

function isNull(member: Uint8Array): boolean {
  return member.length === 4 && stringify([member]) === "null";
}

function invalidBody(encoding: string): ShimmyError {
  return new ShimmyError("INVALID_JSON", `the event's body is not valid ${encoding}`);
}
