import type { ProgressEndpoint } from "@shimmy/protocol/internal";
import { transports } from "@shimmy/transports";
import type { Program } from "../process/program.ts";

/**
 * The variables that tell a worker how it is called. If they were inherited from a container image or another
 * shimmy, the function would use the wrong transport.
 */
const TRANSPORT_VARIABLES = new Set([
  ...[
    "EVAL_IO",
    "EVAL_RPC_TRANSPORT",
    "EVAL_PROGRESS_URL",
    "EVAL_FILE_NAME_REQUEST",
    "EVAL_FILE_NAME_RESPONSE",
  ],
  ...transports.flatMap(({ address }) => address?.variable ?? []),
]);

export function withoutTransportVariables(program: Program): Program {
  const env = Object.fromEntries(
    Object.entries(program.env).filter(([name]) => !TRANSPORT_VARIABLES.has(name)),
  );
  return { ...program, env };
}

/** Returns the program with additional variables and arguments. */
export function extendProgram(program: Program, env: Record<string, string>, args: string[] = []): Program {
  return { ...program, args: [...program.args, ...args], env: { ...program.env, ...env } };
}

export function progressVariable(endpoint: ProgressEndpoint | undefined): Record<string, string> {
  return endpoint ? { EVAL_PROGRESS_URL: endpoint.url } : {};
}
