import type { ProgressOutlet } from "@shimmy/protocol";
import type { Program } from "../options.ts";

/** Inherited from an outer shimmy or an image, these would point a function at the wrong wire. */
const WIRE_VARIABLE =
  /^EVAL_(IO|PROGRESS_URL|RPC_(TRANSPORT|IPC_ENDPOINT|TCP_ADDRESS|HTTP_URL|WS_URL)|FILE_NAME_RE(QUEST|SPONSE))$/;

export function withoutWireVariables(program: Program): Program {
  const env = Object.fromEntries(Object.entries(program.env).filter(([name]) => !WIRE_VARIABLE.test(name)));
  return { ...program, env };
}

export function extend(program: Program, env: Record<string, string>, args: string[] = []): Program {
  return { ...program, args: [...program.args, ...args], env: { ...program.env, ...env } };
}

export function progressVariable(outlet: ProgressOutlet | undefined): Record<string, string> {
  return outlet ? { EVAL_PROGRESS_URL: outlet.url } : {};
}
