import {
  type CaseOptions,
  type Evaluate,
  evaluateWithCases,
  type JsonPieces,
  type Logger,
  type OpenSession,
  type ParsedRequest,
  type RequestContext,
  type RequestKind,
} from "@shimmy/protocol";
import type { ParamsSchema } from "@shimmy/protocol/params-schema";
import { checkReply, checkRequest } from "./checks.ts";
import { functionErrorLogger } from "./error-log.ts";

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

interface RunnerOptions extends Omit<CaseOptions, "signal"> {
  /** Gets a warning for each error that the function replies with. */
  readonly log?: Logger;
}

/** The way of every request, whichever host it came from: validate, call the function, apply the cases. */
export function commandRunner(
  openSession: OpenSession,
  { concurrency, appendedFeedback, log }: RunnerOptions = {},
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
    const logError = log && functionErrorLogger(log, command, context);
    const evaluate: Evaluate = async (payload, unneeded) => {
      try {
        return await checkReply(command, await session.call(command, payload, unneeded));
      } catch (error) {
        logError?.(error);
        throw error;
      }
    };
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
