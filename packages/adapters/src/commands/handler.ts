import type { CaseOptions } from "@shimmy/protocol";
import {
  type Evaluate,
  evaluateWithCases,
  type JsonChunks,
  type Logger,
  type Mark,
  type OpenSession,
  type ParsedRequest,
  type RequestContext,
  type RequestKind,
} from "@shimmy/protocol/internal";
import type { ParamsSchema } from "@shimmy/protocol/params-schema";
import { createFunctionErrorLogger, logCaseWarnings } from "./error-log.ts";
import type { RequestBody } from "./request-body.ts";
import { validateReply, validateRequest } from "./validate.ts";

export interface ExecuteContext extends RequestContext {
  /** Called with the final mark of an evaluation, after its cases have been applied. */
  readonly onMark?: (mark: Mark) => void;
}

/**
 * The two steps that turn a request body into a result. Call `validate`, then pass the parsed request to
 * `execute`.
 */
export interface CommandHandler {
  /**
   * Parses and validates a request body, without calling the evaluation function. Rejects with a
   * `ShimmyError` if the body is invalid. The router passes `context` for the benefit of custom handlers. The
   * handler from `createCommandHandler` ignores that argument.
   */
  validate(kind: RequestKind, body: RequestBody, context?: RequestContext): Promise<ParsedRequest>;
  /**
   * Calls the evaluation function, validates its reply and tries the alternative answers in `params.cases`.
   * Resolves to the result, as buffers of JSON text. Rejects with a `ShimmyError`, or with the abort reason
   * if the request is cancelled.
   */
  execute(request: ParsedRequest, context: ExecuteContext): Promise<JsonChunks>;
}

/** The options of {@link createCommandHandler}. */
export interface CommandHandlerOptions {
  /**
   * Opens a session, through which one request calls the evaluation function. Pass a worker pool's
   * `openSession`.
   */
  readonly openSession: OpenSession;
  /** The schema that each request's `params` must match. The schema also supplies default values. */
  readonly paramsSchema?: ParamsSchema;
  /** Whether to accept an evaluation that has no answer, and call the function with the answer null. */
  readonly allowNullAnswer?: boolean;
  /** How the alternative answers in `params.cases` are tried, and how their feedback is combined. */
  readonly cases?: Omit<CaseOptions, "signal">;
  /** Receives warnings about the function's errors, invalid results and skipped cases. */
  readonly log?: Logger;
}

/**
 * Creates the handler that validates and executes requests. Pass the handler to `createRouter`, or call its
 * methods directly. The methods do not use `this`, so you can replace one of them with
 * `{ ...handler, execute: myExecute }`.
 *
 * @example
 * const handler = createCommandHandler({ openSession: pool.openSession });
 * const request = await handler.validate("eval", { bytes: Buffer.from('{"response": 1, "answer": 1}') });
 * const result = await handler.execute(request, { requestId: "1", signal: AbortSignal.timeout(5000) });
 * console.log(Buffer.concat(result).toString()); // {"is_correct":true}
 */
export function createCommandHandler(options: CommandHandlerOptions): CommandHandler {
  const { openSession, paramsSchema, allowNullAnswer, cases, log } = options;
  return {
    validate: (kind, body) =>
      validateRequest(kind, body, paramsSchema, { allowNullAnswer, mayBeChat: body.mayBeChat }),

    async execute(request, context) {
      // Do not open a session for a request that has already timed out.
      context.deadline?.throwIfAborted();
      const { command } = request;
      const session = openSession(context);
      const logError = log && createFunctionErrorLogger(log, command, context);
      const evaluate: Evaluate = async (...args) => {
        try {
          return await validateReply(command, await session.call(command, ...args));
        } catch (error) {
          logError?.(error);
          throw error;
        }
      };
      const onMark = (mark: Mark) => {
        if (log) logCaseWarnings(log, mark.warnings, context);
        context.onMark?.(mark);
      };
      try {
        return await evaluateWithCases(request, evaluate, { ...cases, signal: context.signal }, onMark);
      } finally {
        session.close();
      }
    },
  };
}
