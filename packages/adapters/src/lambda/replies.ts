import { STATUS_CODES } from "node:http";
import { byteLength, ShimmyError, stringify } from "@shimmy/protocol";
import { muedError } from "@shimmy/protocol/mued";
import { STATUSES } from "../routes/error-response.ts";
import type { HostResponse } from "../routes/exchange.ts";
import type { Caller, LambdaEvent } from "./events.ts";

const LAMBDA_LIMIT = { name: "Lambda's", bytes: 6_291_556 };
const ALB_LIMIT = { name: "a load balancer's", bytes: 2 ** 20 };

/** The payload that answers an event. One that AWS would refuse becomes an error that says why. */
export function replyTo({ caller, method }: LambdaEvent, response: HostResponse): Buffer {
  const limit = caller.startsWith("alb") ? ALB_LIMIT : LAMBDA_LIMIT;
  const body = method === "HEAD" ? [] : response.body;
  const reply = byteLength(body) <= limit.bytes && wrap(caller, { ...response, body });
  if (reply && reply.length <= limit.bytes) return reply;
  const message = `the result is too large: ${limit.name} limit for a reply is ${limit.bytes} bytes`;
  const error = new ShimmyError("INVALID_RESULT", message);
  const isMued = "X-Api-Version" in response.headers;
  return wrap(caller, {
    ...response,
    status: STATUSES[error.code],
    body: isMued ? muedError(error).body : error.toBody(),
  });
}

function wrap(caller: Caller, { status, headers, body }: HostResponse): Buffer {
  if (caller === "direct") return Buffer.concat(body);
  const asLists = () => Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, [value]]));
  const reply = {
    statusCode: status,
    ...(caller !== "gateway" && { statusDescription: `${status} ${STATUS_CODES[status]}` }),
    ...(caller === "alb-multi-value" ? { multiValueHeaders: asLists() } : { headers }),
    body: stringify(body),
    isBase64Encoded: false,
  };
  return Buffer.from(JSON.stringify(reply));
}
