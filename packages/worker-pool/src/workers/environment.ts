import type { ProgressEndpoint } from "@shimmy/protocol/internal";
import { transports } from "@shimmy/transports";
import type { Program } from "../process/program.ts";

/**
 * The environment variables that tell a worker how to communicate with shimmy. A worker must not inherit them
 * from a container image or another shimmy, or the worker could use the wrong transport or address.
 */
const TRANSPORT_VARIABLES = new Set([
  "EVAL_IO",
  "EVAL_RPC_TRANSPORT",
  "EVAL_PROGRESS_URL",
  "EVAL_FILE_NAME_REQUEST",
  "EVAL_FILE_NAME_RESPONSE",
  // A transport that has an address, such as a socket's path, passes the address in its own variable.
  ...transports.flatMap(({ address }) => address?.variable ?? []),
]);

export function withoutTransportVariables(program: Program): Program {
  const env = Object.fromEntries(
    Object.entries(program.env).filter(([name]) => !TRANSPORT_VARIABLES.has(name)),
  );
  return { ...program, env };
}

/** Returns a copy of the program with additional environment variables and arguments. */
export function extendProgram(program: Program, env: Record<string, string>, args: string[] = []): Program {
  return { ...program, args: [...program.args, ...args], env: { ...program.env, ...env } };
}

/** Returns the variable that tells a worker where to post progress updates, if there is an endpoint. */
export function progressVariable(endpoint: ProgressEndpoint | undefined): Record<string, string> {
  return endpoint ? { EVAL_PROGRESS_URL: endpoint.url } : {};
}
