// Assertions for scenarios. Each failure message is one line that says what the program under test did
// wrong.
import { randomUUID } from "node:crypto";
import { inspect, isDeepStrictEqual } from "node:util";
import type { HttpResponse, Params } from "./client.ts";
import type { Fixture, LaunchOptions } from "./fixture.ts";
import type { Program } from "./program.ts";

const STATUS_BY_CODE = {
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

const inspectBriefly = (value: unknown) =>
  inspect(value, { breakLength: Number.POSITIVE_INFINITY, compact: true, depth: 4, maxStringLength: 160 });

/** Formats an HTTP response's status and the start of its body for a failure message. */
export const describeHttpResponse = ({ status, text }: HttpResponse) =>
  `${status} ${inspectBriefly(text.trim())}`;

/** Whether two HTTP statuses are in the same class, such as 4xx. */
export const isSameStatusClass = (a: number, b: number) => Math.floor(a / 100) === Math.floor(b / 100);

/** Fails with `message` unless `condition` is truthy. */
export function expectThat(condition: unknown, message: string): asserts condition {
  if (!condition) throw new Error(message);
}

/** Expects deep equality. `label` names the value in the failure message. */
export function expectEqual(label: string, actual: unknown, expected: unknown): void {
  if (isDeepStrictEqual(actual, expected)) return;
  throw new Error(`${label}: expected ${inspectBriefly(expected)}, got ${inspectBriefly(actual)}`);
}

/**
 * Expects status 200 and a result that has these fields, and returns the result. Other fields are ignored.
 *
 * @example
 * expectResult(await fixture.client.evaluate("x", "x"), { is_correct: true });
 */
export function expectResult(httpResponse: HttpResponse, fields: Record<string, unknown> = {}) {
  const { status, result } = httpResponse;
  if (status !== 200 || !result)
    throw new Error(`expected a result, got ${describeHttpResponse(httpResponse)}`);
  for (const [name, value] of Object.entries(fields)) expectEqual(name, result[name], value);
  return result;
}

/**
 * Expects an error response with `code`, the HTTP status for that code, and a body that matches `pattern`.
 * If the program's profile lists `error-codes` as an unsupported feature, only the class of the status (4xx
 * or 5xx) is checked.
 */
export function expectError(
  fixture: Fixture,
  httpResponse: HttpResponse,
  code: keyof typeof STATUS_BY_CODE,
  pattern?: RegExp,
): void {
  const status = STATUS_BY_CODE[code];
  const matches = fixture.supports("error-codes")
    ? httpResponse.status === status && httpResponse.error?.code === code
    : isSameStatusClass(httpResponse.status, status);
  expectThat(matches, `expected ${status} ${code}, got ${describeHttpResponse(httpResponse)}`);
  if (!pattern || !fixture.supports("error-codes")) return;
  expectThat(
    pattern.test(httpResponse.text),
    `expected an error that matches ${pattern}, got ${describeHttpResponse(httpResponse)}`,
  );
}

/**
 * Checks that the program works, by sending a random value that the function must mark as correct and echo.
 * Resolves to the pid of the worker that handled the call.
 */
export async function expectEvalSucceeds({ client }: Fixture, params: Params = {}): Promise<unknown> {
  const value = randomUUID();
  const httpResponse = await client.evaluate(value, value, { ...params, echo: true });
  return expectResult(httpResponse, { is_correct: true, echo: value }).pid;
}

/** Sends SIGTERM, and then expects a clean exit. */
export async function stopAndExpectCleanExit(fixture: Fixture, program: Program): Promise<void> {
  program.signal("SIGTERM");
  await expectCleanExit(fixture, program);
}

/**
 * Expects the program to exit, and to leave no processes or files behind. The exit status must be 0 if the
 * program supports the `exit-codes` feature.
 */
export async function expectCleanExit(fixture: Fixture, program: Program): Promise<void> {
  const exitStatus = await program.waitForExit();
  if (fixture.supports("exit-codes")) expectEqual("the exit status", exitStatus, 0);
  await expectNoProcessesOrTempFiles(fixture);
}

/** Waits for the program to exit, and expects a non-zero status or a signal. */
export async function expectFailureExit(program: Program): Promise<void> {
  expectThat((await program.waitForExit()) !== 0, "expected a non-zero exit status, got 0");
}

/** Waits for all the function's processes to exit, and expects no temporary files to remain. */
export async function expectNoProcessesOrTempFiles(fixture: Fixture): Promise<void> {
  await fixture.waiter.until("the function's processes to exit", () => fixture.monitor.processCount === 0);
  expectEqual("files left behind", fixture.leftoverFiles, []);
}

/**
 * Launches the program, and expects it to exit with `status`. If the program does not support the
 * `exit-codes` feature, any failure status is accepted. The log must contain `expectedText`, and no stack
 * trace.
 */
export async function expectStartupFailure(
  fixture: Fixture,
  env: LaunchOptions["env"],
  status: number,
  expectedText: string,
): Promise<void> {
  const program = fixture.launch({ env });
  if (fixture.supports("exit-codes")) expectEqual("the exit status", await program.waitForExit(), status);
  else await expectFailureExit(program);
  expectThat(program.log.includes(expectedText), `the log does not mention ${expectedText}`);
  const stackFrame = /^\s+at .*:\d+/m;
  expectThat(!stackFrame.test(program.log), "the log contains a stack trace");
}

/**
 * Expects `/metrics` to have these Prometheus samples, named without the `shimmy_` prefix. Resolves to the
 * body of the response.
 */
export async function expectMetrics({ client }: Fixture, expected: Record<string, number>): Promise<string> {
  const { text } = await client.get("/metrics");
  const samples = new Map(
    text.split("\n").map((line) => line.replace(/^shimmy_/, "").split(" ") as [string, string]),
  );
  for (const [series, value] of Object.entries(expected))
    expectEqual(series, Number(samples.get(series)), value);
  return text;
}
