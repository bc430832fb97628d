import {
  type CaseOptions,
  type Command,
  type Evaluate,
  evaluateWithCases,
  type JsonPieces,
  type OpenSession,
  type RequestContext,
} from "@shimmy/protocol";
import { checkReply, checkRequest } from "./checks.ts";

export interface Body {
  /** Given away: they are rewritten, and large ones move to another thread. */
  readonly bytes: Uint8Array;
  readonly charset?: string;
}

/** Resolves to the command's result, or rejects with a ShimmyError. */
export type RunCommand = (command: Command, body: Body, context: RequestContext) => Promise<JsonPieces>;

/** The way of every request, whichever host it came from: validate, call the function, apply the cases. */
export function commandRunner(openSession: OpenSession, cases: Omit<CaseOptions, "signal"> = {}): RunCommand {
  return async (command, body, context) => {
    const request = await checkRequest(command, body.bytes, body.charset);
    const session = openSession(context);
    const evaluate: Evaluate = async (payload, unneeded) =>
      checkReply(command, await session.call(command, payload, unneeded));
    try {
      return await evaluateWithCases(request, evaluate, { ...cases, signal: context.signal });
    } finally {
      session.close();
    }
  };
}
