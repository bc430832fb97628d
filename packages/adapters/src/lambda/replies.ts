// Converts the router's HTTP response into the reply that the sender of a Lambda event expects.
import { STATUS_CODES } from "node:http";
import { ShimmyError } from "@shimmy/protocol";
import { byteLength, chunksToString } from "@shimmy/protocol/internal";
import { muedError } from "@shimmy/protocol/mued";
import { STATUS_BY_ERROR_CODE } from "../routes/error-response.ts";
import type { HostResponse } from "../routes/host.ts";
import type { EventSource, LambdaEvent } from "./events.ts";

/** Lambda accepts a reply of up to 6 MiB plus 100 bytes. */
const LAMBDA_LIMIT = { owner: "Lambda's", bytes: 6_291_556 };
/** An Application Load Balancer (ALB) accepts only 1 MiB. */
const ALB_LIMIT = { owner: "a load balancer's", bytes: 2 ** 20 };

/**
 * Builds the reply to an event. If AWS would reject the reply as too large, returns an error reply instead.
 */
export function buildReply({ source, method }: LambdaEvent, routerResponse: HostResponse): Buffer {
  const limit = source.startsWith("alb") ? ALB_LIMIT : LAMBDA_LIMIT;
  const body = method === "HEAD" ? [] : routerResponse.body;
  // Serializing never makes a body smaller, so a body that is already over the limit is not serialized.
  const reply = byteLength(body) <= limit.bytes && serialize(source, { ...routerResponse, body });
  if (reply && reply.length <= limit.bytes) return reply;
  const message = `the result is too large: ${limit.owner} limit for a reply is ${limit.bytes} bytes`;
  const error = new ShimmyError("INVALID_RESULT", message);
  return serialize(source, {
    ...routerResponse,
    status: STATUS_BY_ERROR_CODE[error.code],
    body: isMued(routerResponse.headers) ? muedError(error).body : error.toBody(),
  });
}

/** Only the responses of the µEd API (`/evaluate` and `/chat`) have this header. */
const isMued = (headers: HostResponse["headers"]) => "X-Api-Version" in headers;

function serialize(source: EventSource, { status, headers, body }: HostResponse): Buffer {
  // A direct invocation of a command gets only the body. For µEd, the platform's base layer and its chat
  // functions reply as they would to a gateway.
  if (source === "direct" && !isMued(headers)) return Buffer.concat(body);
  const multiValueHeaders = () =>
    Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, [value]]));
  const reply = {
    statusCode: status,
    // Only a load balancer takes a `statusDescription`.
    ...(source.startsWith("alb") && { statusDescription: `${status} ${STATUS_CODES[status]}` }),
    ...(source === "alb-multi-value" ? { multiValueHeaders: multiValueHeaders() } : { headers }),
    body: chunksToString(body),
    isBase64Encoded: false,
  };
  return Buffer.from(JSON.stringify(reply));
}
