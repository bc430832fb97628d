import type { CaseOptions } from "@shimmy/protocol";
import {
  type Evaluate,
  evaluateWithCases,
  type JsonChunks,
  type Logger,
  type OpenSession,
  type ParsedRequest,
  type RequestContext,
  type RequestKind,
} from "@shimmy/protocol/internal";
import type { ParamsSchema } from "@shimmy/protocol/params-schema";
import { createFunctionErrorLogger } from "./error-log.ts";
import type { RequestBody } from "./request-body.ts";
import { validateReply, validateRequest } from "./validate.ts";

/**
 * The two steps that turn a request body into a result. Call `validate`, then pass its value to `execute`.
 */
export interface CommandHandler {
  /**
   * Parses and validates a request body, without calling the evaluation function. Rejects with a
   * `ShimmyError` if the body is invalid. The router also passes `context`, which only a custom handler uses.
   */
  validate(kind: RequestKind, body: RequestBody, context?: RequestContext): Promise<ParsedRequest>;
  /**
   * Calls the evaluation function, validates its reply and tries the alternative answers in `params.cases`.
   * Resolves to the result as JSON text. Rejects with a `ShimmyError`, or with the abort reason if the
   * request is cancelled.
   */
  execute(request: ParsedRequest, context: RequestContext): Promise<JsonChunks>;
}

/** The options of {@link createCommandHandler}. */
export interface CommandHandlerOptions {
  /**
   * Opens a session, through which one request calls the evaluation function. A worker pool provides this.
   */
  readonly openSession: OpenSession;
  /** The schema that each request's `params` must match. It also supplies their default values. */
  readonly paramsSchema?: ParamsSchema;
  /** How the alternative answers in `params.cases` are tried, and how their feedback is combined. */
  readonly cases?: Omit<CaseOptions, "signal">;
  /** Receives a warning for each error that the evaluation function returns. */
  readonly log?: Logger;
}

/**
 * Creates the handler that validates and executes requests. Pass it to `createRouter`, or call it directly.
 * Its methods do not use `this`, so you can wrap one step with `{ ...handler, execute: myExecute }`.
 *
 * @example
 * const handler = createCommandHandler({ openSession: pool.openSession });
 * const request = await handler.validate("eval", { bytes: Buffer.from('{"response": 1, "answer": 1}') });
 * const result = await handler.execute(request, { requestId: "1", signal: AbortSignal.timeout(5000) });
 * console.log(Buffer.concat(result).toString()); // {"is_correct":true}
 */
export function createCommandHandler(options: CommandHandlerOptions): CommandHandler {
  const { openSession, paramsSchema, cases, log } = options;
  return {
    validate: (kind, body) => validateRequest(kind, body, paramsSchema),

    async execute(request, context) {
      context.deadline?.throwIfAborted();
      const { command } = request;
      const session = openSession(context);
      const logError = log && createFunctionErrorLogger(log, command, context);
      const evaluate: Evaluate = async (payload, cancelSignal) => {
        try {
          return await validateReply(command, await session.call(command, payload, cancelSignal));
        } catch (error) {
          logError?.(error);
          throw error;
        }
      };
      try {
        return await evaluateWithCases(request, evaluate, { ...cases, signal: context.signal });
      } finally {
        session.close();
      }
    },
  };
}
