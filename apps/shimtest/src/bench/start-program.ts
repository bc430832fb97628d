import { expectResult } from "../harness/expect.ts";
import type { Program } from "../harness/program.ts";
import type { Profile } from "../profile.ts";
import { functionCommand } from "./functions.ts";
import type { BenchRequest, FunctionName, Round } from "./types.ts";

/**
 * The delay between requests to `/health`. The delay is short so that start-up is timed precisely, but
 * polling with no delay would slow the program down.
 */
const POLL_MS = 2;

/**
 * Starts the program under test with one of the benchmark functions, and resolves once `/health` responds.
 * `settings` holds extra environment variables. If `profile` is given, it replaces the round's profile, so
 * that a different program starts.
 */
export async function startProgram(
  { fixture, logLevel }: Round,
  functionName: FunctionName,
  settings: Readonly<Record<string, string>> = {},
  profile?: Profile,
): Promise<Program> {
  const [command, ...args] = functionCommand(functionName, fixture.folder);
  const env = { FUNCTION_COMMAND: command, FUNCTION_ARGS: args.join(","), LOG_LEVEL: logLevel, ...settings };
  return fixture.startServer({ env, profile }, POLL_MS);
}

/** Sends a request, checks its result, and resolves to the body of the HTTP response. */
export async function sendChecked({ fixture }: Round, { body, expected }: BenchRequest): Promise<string> {
  const httpResponse = await fixture.client.post(body);
  expectResult(httpResponse, expected);
  return httpResponse.text;
}
