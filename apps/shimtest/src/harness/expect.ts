// Checks whose messages say, in one line, what the program did instead.
import { randomUUID } from "node:crypto";
import { inspect, isDeepStrictEqual } from "node:util";
import type { Answer, Params } from "./client.ts";
import type { Program } from "./program.ts";
import type { Trial } from "./trial.ts";

const STATUSES = {
  INVALID_COMMAND: 400,
  INVALID_JSON: 400,
  UNAUTHORIZED: 401,
  METHOD_NOT_ALLOWED: 405,
  TOO_LARGE: 413,
  UNSUPPORTED_ENCODING: 415,
  INVALID_REQUEST: 422,
  INVALID_SUBMISSION: 422,
  FUNCTION_ERROR: 500,
  INVALID_RESULT: 500,
  FUNCTION_CRASHED: 500,
  OVERLOADED: 503,
  UNAVAILABLE: 503,
  TIMEOUT: 504,
};

const brief = (value: unknown) =>
  inspect(value, { breakLength: Number.POSITIVE_INFINITY, compact: true, depth: 4, maxStringLength: 160 });

export const describe = ({ status, text }: Answer) => `${status} ${brief(text.trim())}`;

export function expectThat(holds: unknown, otherwise: string): asserts holds {
  if (!holds) throw new Error(otherwise);
}

export function expectSame(what: string, actual: unknown, expected: unknown): void {
  if (isDeepStrictEqual(actual, expected)) return;
  throw new Error(`${what}: expected ${brief(expected)}, got ${brief(actual)}`);
}

/** Expects a success with these members, among others. */
export function expectResult(answer: Answer, members: Record<string, unknown> = {}) {
  const { status, result } = answer;
  if (status !== 200 || !result) throw new Error(`expected a result, got ${describe(answer)}`);
  for (const [name, value] of Object.entries(members)) expectSame(name, result[name], value);
  return result;
}

/** Of a program without the feature `error-codes`, only 4xx or 5xx is asked. */
export function expectError(
  trial: Trial,
  answer: Answer,
  code: keyof typeof STATUSES,
  mentions?: RegExp,
): void {
  const status = STATUSES[code];
  const fits = trial.claims("error-codes")
    ? answer.status === status && answer.error?.code === code
    : Math.floor(answer.status / 100) === Math.floor(status / 100);
  expectThat(fits, `expected ${status} ${code}, got ${describe(answer)}`);
  if (!mentions || !trial.claims("error-codes")) return;
  expectThat(mentions.test(answer.text), `expected an error with ${mentions}, got ${describe(answer)}`);
}

/** Sends a request that no other answer could pass for. Resolves to the id of the process that marked it. */
export async function expectService({ client }: Trial, params: Params = {}): Promise<unknown> {
  const value = randomUUID();
  const answer = await client.evaluate(value, value, { ...params, echo: true });
  return expectResult(answer, { is_correct: true, echo: value }).pid;
}

/** Stops the program, and expects it to take its processes and files with it. */
export async function expectCleanStop(trial: Trial, program: Program): Promise<void> {
  program.signal("SIGTERM");
  await expectCleanEnd(trial, program);
}

export async function expectCleanEnd(trial: Trial, program: Program): Promise<void> {
  const ending = await program.ended();
  if (trial.claims("exit-codes")) expectSame("the exit status", ending, 0);
  await expectNothingLeft(trial);
}

export async function expectNothingLeft(trial: Trial): Promise<void> {
  await trial.changes.until("the function's processes to be gone", () => trial.watch.processes === 0);
  expectSame("files left behind", trial.filesLeft, []);
}
