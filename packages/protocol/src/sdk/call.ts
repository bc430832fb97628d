import type { Method } from "../commands.ts";
import { isObject, MessageValidator } from "../validator.ts";
import { assertValid, type Requests, toMethod, validateRequest } from "./request.ts";
import { FlatCall, RpcCall } from "./schemas.ts";

/** A validated call. Checking `method` narrows the type of `request`. */
export type Call = { [M in Method]: { readonly method: M; readonly request: Requests[M] } }[Method];

type CallWithNullAnswer =
  Call | { readonly method: "eval"; readonly request: Omit<Requests["eval"], "answer"> & { answer?: null } };

const RPC_CALL_VALIDATOR = new MessageValidator(RpcCall);
/**
 * Validates both kinds of call that have a `command` field, since every `FileCall` is also a valid
 * `FlatCall`.
 */
const COMMAND_CALL_VALIDATOR = new MessageValidator(FlatCall);

/** With `allowNullAnswer`, an `eval` call may have the answer null, if shimmy is set up to send that. */
export function readCall(
  message: unknown,
  options: { readonly allowNullAnswer: boolean },
): CallWithNullAnswer;
/**
 * Validates an incoming message, which may be an `RpcCall`, a `FileCall` or a `FlatCall`. Throws a
 * `ShimmyError` if the message is invalid or names an unknown method. Pass that error to `errorReply`.
 *
 * @example
 * const { method, request } = readCall(JSON.parse(line));
 * if (method === "eval") console.error(request.response, request.answer, request.params);
 */
export function readCall(message: unknown): Call;
export function readCall(
  message: unknown,
  options?: { readonly allowNullAnswer: boolean },
): CallWithNullAnswer {
  const { method, body } = readEnvelope(message);
  return { method, request: validateRequest(method, body, options?.allowNullAnswer) } as Call;
}

/**
 * Validates a call's envelope, which is the fields around the request, such as the id and the method. Returns
 * the request as `body`, without validating it.
 */
export function readEnvelope(message: unknown): { method: Method; body: unknown } {
  if (!isCommandCall(message)) {
    assertValid(RPC_CALL_VALIDATOR, message);
    const { method, params } = message as RpcCall;
    return { method: toMethod(method), body: params[0] };
  }
  assertValid(COMMAND_CALL_VALIDATOR, message);
  const { $id: _, command, ...fields } = message;
  // In a `FileCall`, `params` holds the whole request. In a `FlatCall`, `params` holds only the teacher's
  // parameters, and `response` is a top-level field.
  const isFileCall = "params" in fields && !("response" in fields);
  return { method: toMethod(command), body: isFileCall ? fields.params : fields };
}

/** Whether the message is a `FileCall` or a `FlatCall`. Anything else is treated as JSON-RPC. */
export function isCommandCall(message: unknown): message is Record<string, unknown> {
  return isObject(message) && "command" in message;
}
