import {
  type CaseOptions,
  type Evaluate,
  evaluateWithCases,
  type JsonPieces,
  type OpenSession,
  type ParsedRequest,
  type RequestContext,
  type RequestKind,
} from "@shimmy/protocol";
import type { ParamsSchema } from "@shimmy/protocol/params-schema";
import { checkReply, checkRequest } from "./checks.ts";

export interface Body {
  /** Given away: they are rewritten, and large ones move to another thread. */
  readonly bytes: Uint8Array;
  readonly charset?: string;
  /** The `Accept-Language` header. */
  readonly language?: string;
}

/** Hears of a request before the function does, and may change its context. */
export type OnValid = (request: ParsedRequest) => Promise<Partial<RequestContext>> | undefined;

/** Resolves to the command's result, or rejects with a ShimmyError. */
export type RunCommand = (
  kind: RequestKind,
  body: Body,
  context: RequestContext,
  onValid?: OnValid,
) => Promise<JsonPieces>;

/** The way of every request, whichever host it came from: validate, call the function, apply the cases. */
export function commandRunner(
  openSession: OpenSession,
  { concurrency, appendedFeedback }: Omit<CaseOptions, "signal"> = {},
  paramsSchema?: ParamsSchema,
): RunCommand {
  return async (kind, body, given, onValid) => {
    const request = await checkRequest(kind, body, paramsSchema);
    // A host that has given up on the request must not hear of it afterwards.
    given.deadline?.throwIfAborted();
    const { command } = request;
    const changes = onValid?.(request);
    const context = changes ? { ...given, ...(await changes) } : given;
    const session = openSession(context);
    const evaluate: Evaluate = (payload, unneeded) =>
      session.call(command, payload, unneeded).then((reply) => checkReply(command, reply));
    try {
      return await evaluateWithCases(request, evaluate, {
        concurrency,
        appendedFeedback,
        signal: context.signal,
      });
    } finally {
      session.close();
    }
  };
}
