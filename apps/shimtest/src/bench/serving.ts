// A program under test, in front of one of the benchmark's functions.
import { expectResult } from "../harness/expect.ts";
import type { Program } from "../harness/program.ts";
import type { Profile } from "../profile.ts";
import { commandOf, type FunctionName } from "./functions.ts";
import type { Question, Round } from "./work.ts";

/** Often enough to time a start, and seldom enough not to slow it. */
const POLL_MS = 2;

/** Resolves once its port answers. */
export async function serve(
  { trial, logLevel }: Round,
  name: FunctionName,
  settings: Readonly<Record<string, string>> = {},
  profile?: Profile,
): Promise<Program> {
  const [command, ...args] = commandOf(name, trial.folder);
  const env = { FUNCTION_COMMAND: command, FUNCTION_ARGS: args.join(","), LOG_LEVEL: logLevel, ...settings };
  return trial.serve({ env, profile }, POLL_MS);
}

/** Resolves to the text of the answer, which has been checked. */
export async function ask({ trial }: Round, { body, expected }: Question): Promise<string> {
  const answer = await trial.client.post(body);
  expectResult(answer, expected);
  return answer.text;
}
