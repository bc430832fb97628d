// Cases: alternative answers in `params.cases`, which the program under test tries in order when a response
// is incorrect. A case matches if the function marks the response as correct against the case's answer. The
// `mark` of a matching case, 1 or 0, then replaces `is_correct`. A fraction gives partial credit.
//
// By default, the test function marks a response as correct if it equals the answer, and returns the feedback
// "from the function". Params such as `fault`, `hold` and `result` change this; see
// test-function/behaviour.ts.

import type { HttpResponse, Params } from "../harness/client.ts";
import { expectEqual, expectError, expectEvalSucceeds, expectResult } from "../harness/expect.ts";
import type { Fixture } from "../harness/fixture.ts";
import { ALL_TRANSPORTS } from "../transports.ts";
import { type Scenario, SHORT_SEND_TIMEOUT } from "./scenario.ts";

/** A case whose answer differs from the response. It matches only if `params` forces a correct result. */
const nonMatchingCase = (answer: string, params?: Params) => ({ answer, feedback: `not ${answer}`, params });
/** A case whose answer equals the response that `evaluateWithCases` sends. */
const matchingCase = (overrides?: object) => ({ answer: "given", feedback: "from the case", ...overrides });
/**
 * Makes the program append the function's feedback to the case's feedback. `params.feedback` is the feedback
 * that the test function returns when it is called for this case.
 */
const APPEND_FEEDBACK = { params: { override_eval_feedback: true, feedback: "from the case's call" } };
/**
 * Ways for a case's call to end without a result: a description, the params that cause it, and the error
 * code.
 */
const CALLS_WITHOUT_RESULT = [
  ["times out", { fault: "hang" }, "TIMEOUT"],
  ["is killed", { fault: "kill" }, "FUNCTION_CRASHED"],
  ["gets an oversized reply", { padding: 200_000 }, "INVALID_RESULT"],
] as const;

/** Evaluates the response "given" against the answer "right". They differ, so the program tries the cases. */
const evaluateWithCases = (fixture: Fixture, cases: unknown[]) =>
  fixture.client.evaluate("given", "right", { cases });
const answersTried = ({ monitor }: Fixture) => monitor.calls.map(({ answer }) => answer);

/** Returns the indexes of the cases that the result has warnings for. */
function warnedCases(httpResponse: HttpResponse): unknown[] {
  const { warnings = [] } = expectResult(httpResponse);
  return (warnings as { case?: number }[]).map((warning) => warning.case);
}

/**
 * Sends one request for each mark, with a matching case that has that mark. `is_correct` must be true for the
 * marks 1, "1" and true, and false for the others.
 */
async function expectMarksToApply(fixture: Fixture, marks: unknown[]): Promise<void> {
  await fixture.start();
  for (const mark of marks) {
    const expected = { is_correct: Number(mark) === 1, matched_case: 0 };
    expectResult(await evaluateWithCases(fixture, [matchingCase({ mark })]), expected);
  }
}

export const cases: Scenario[] = [
  {
    name: "the result has the feedback and index of the first case that matches",
    transports: ALL_TRANSPORTS,
    async run(fixture) {
      await fixture.start();
      const httpResponse = await evaluateWithCases(fixture, [
        nonMatchingCase("a"),
        matchingCase(),
        matchingCase({ feedback: "too late" }),
      ]);
      expectResult(httpResponse, { is_correct: false, feedback: "from the case", matched_case: 1 });
      // The function's reports of its calls can reach the monitor after the HTTP response has arrived.
      await fixture.waiter.until("three calls", () => fixture.monitor.calls.length >= 3);
      expectEqual("the answers tried", answersTried(fixture), ["right", "a", "given"]);
    },
  },
  {
    name: "the result is unchanged if the response is correct, or if no case matches",
    async run(fixture) {
      await fixture.start();
      const unchanged = { feedback: "from the function", matched_case: undefined, warnings: undefined };
      const correct = await fixture.client.evaluate("given", "given", { cases: [matchingCase({ mark: 0 })] });
      expectResult(correct, { is_correct: true, ...unchanged });
      expectResult(await evaluateWithCases(fixture, [nonMatchingCase("a")]), {
        is_correct: false,
        ...unchanged,
      });
    },
  },
  {
    name: "a matching case with a mark of 1 or 0 sets is_correct",
    run: (fixture) => expectMarksToApply(fixture, [1, 0, null]),
  },
  {
    name: 'a matching case with a mark of true, false, "1" or "0" sets is_correct',
    requires: ["mark-spellings"],
    run: (fixture) => expectMarksToApply(fixture, [true, false, "1", "0"]),
  },
  {
    name: "a matching case with an invalid mark gets a warning, and does not change is_correct",
    requires: ["mark-spellings"],
    async run(fixture) {
      await fixture.start();
      const httpResponse = await evaluateWithCases(fixture, [
        nonMatchingCase("a"),
        matchingCase({ mark: 1.5 }),
      ]);
      expectResult(httpResponse, { is_correct: false, matched_case: 1 });
      expectEqual("the cases with warnings", warnedCases(httpResponse), [1]);
    },
  },
  {
    name: "a matching case with a fractional mark raises partial_credit, and no case lowers it",
    requires: ["partial-credit"],
    async run(fixture) {
      await fixture.start();
      const credits = [
        { own: null, mark: 0.5, expected: 0.5 },
        { own: 0.25, mark: 0.5, expected: 0.5 },
        { own: 0.75, mark: 0.5, expected: 0.75 },
        { own: 0.75, mark: 0, expected: 0.75 },
        // An invalid credit is passed on, because it might stand for more than the case's mark.
        { own: 75, mark: 0.5, expected: 75 },
      ];
      for (const { own, mark, expected } of credits) {
        const httpResponse = await fixture.client.evaluate("given", "right", {
          result: JSON.stringify({ is_correct: false, partial_credit: own }),
          cases: [matchingCase({ mark, params: { result: '{"is_correct":true}' } })],
        });
        expectResult(httpResponse, {
          is_correct: false,
          partial_credit: expected,
          matched_case: 0,
          warnings: undefined,
        });
      }
    },
  },
  {
    name: "a case that is killed fails the request only if it could have changed the credit",
    requires: ["partial-credit", "lost-cases"],
    async run(fixture) {
      await fixture.start();
      const evaluateWithMark = (mark: number) =>
        fixture.client.evaluate("given", "right", {
          result: '{"is_correct":false,"partial_credit":0.5}',
          cases: [matchingCase({ mark, params: { fault: "kill" } })],
        });
      expectError(fixture, await evaluateWithMark(0.75), "FUNCTION_CRASHED");
      const httpResponse = await evaluateWithMark(0.25);
      expectResult(httpResponse, { is_correct: false, partial_credit: 0.5 });
      expectEqual("the cases with warnings", warnedCases(httpResponse), [0]);
    },
  },
  {
    name: "a case's params override the request's params",
    async run(fixture) {
      await fixture.start();
      // The request's params force an incorrect result, so the first case does not match despite its answer.
      // The second case matches, because its own params force a correct result.
      const params = { result: '{"is_correct":false}' };
      const cases = [matchingCase(), nonMatchingCase("a", { result: '{"is_correct":true}' })];
      expectResult(await fixture.client.evaluate("given", "right", { ...params, cases }), {
        matched_case: 1,
      });
    },
  },
  {
    name: "override_eval_feedback appends the function's feedback for the request's own answer",
    requires: ["original-feedback"],
    async run(fixture) {
      await fixture.start();
      const httpResponse = await evaluateWithCases(fixture, [matchingCase(APPEND_FEEDBACK)]);
      expectResult(httpResponse, { feedback: "from the case<br />from the function" });
    },
  },
  {
    name: "with CASES_APPENDED_FEEDBACK=matched, override_eval_feedback appends the function's feedback for the case's answer",
    async run(fixture) {
      await fixture.start({ env: { CASES_APPENDED_FEEDBACK: "matched" } });
      const httpResponse = await evaluateWithCases(fixture, [matchingCase(APPEND_FEEDBACK)]);
      expectResult(httpResponse, { feedback: "from the case<br />from the case's call" });
    },
  },
  {
    name: "a malformed case gets a warning, and the later cases are still tried",
    async run(fixture) {
      await fixture.start();
      // The first case has no answer, the second has no feedback, and the third is not an object. The fourth
      // is valid, because `params` may be null.
      const httpResponse = await evaluateWithCases(fixture, [
        { feedback: "f" },
        { answer: "given" },
        7,
        matchingCase({ params: null }),
      ]);
      expectResult(httpResponse, { matched_case: 3 });
      expectEqual("the cases with warnings", warnedCases(httpResponse), [0, 1, 2]);
    },
  },
  {
    name: "a case whose call returns an error, crashes or hangs gets a warning, and the later cases are still tried",
    transports: ["stdio", "file"],
    async run(fixture) {
      await fixture.start({ env: SHORT_SEND_TIMEOUT });
      // A failed case fails the whole request if it could have changed `is_correct`. These cases cannot,
      // because they have the same `mark` as the case that matches.
      const failingCases = (["error", "exit", "hang"] as const).map((fault) => ({
        ...nonMatchingCase(fault, { fault }),
        mark: 1,
      }));
      const httpResponse = await evaluateWithCases(fixture, [
        nonMatchingCase("a"),
        ...failingCases,
        matchingCase({ mark: 1 }),
      ]);
      expectResult(httpResponse, { is_correct: true, matched_case: 4 });
      expectEqual("the cases with warnings", warnedCases(httpResponse), [1, 2, 3]);
    },
  },
  {
    name: "a case that has a mark may omit its feedback",
    requires: ["platform"],
    async run(fixture) {
      await fixture.start();
      for (const feedback of [null, undefined]) {
        const httpResponse = await evaluateWithCases(fixture, [matchingCase({ mark: 1, feedback })]);
        expectResult(httpResponse, { is_correct: true, feedback: "", matched_case: 0, warnings: undefined });
      }
    },
  },
  ...CALLS_WITHOUT_RESULT.map(
    ([how, params, code]): Scenario => ({
      name: `a case that ${how} fails the request only if it could have changed the mark`,
      transports: ["stdio", "ipc", "file"],
      requires: ["lost-cases"],
      async run(fixture) {
        await fixture.start({ env: { ...SHORT_SEND_TIMEOUT, MAX_MESSAGE_SIZE: "100kB" } });
        // A match would have made the response correct.
        expectError(fixture, await evaluateWithCases(fixture, [matchingCase({ mark: 1, params })]), code);
        // The first case has no mark. Had it matched, the response would have stayed incorrect, and the
        // second case would not have been tried.
        expectError(
          fixture,
          await evaluateWithCases(fixture, [matchingCase({ params }), matchingCase({ mark: 1 })]),
          code,
        );
        // The response is incorrect whether or not this case matches.
        const httpResponse = await evaluateWithCases(fixture, [matchingCase({ mark: 0, params })]);
        expectResult(httpResponse, { is_correct: false, matched_case: undefined });
        expectEqual("the cases with warnings", warnedCases(httpResponse), [0]);
      },
    }),
  ),
  {
    name: "a request with 500 cases is marked, and a request with 501 is refused",
    requires: ["limits"],
    async run(fixture) {
      await fixture.start();
      const maxCases = [...Array(499).fill(nonMatchingCase("a")), matchingCase()];
      expectResult(await evaluateWithCases(fixture, maxCases), { matched_case: 499 });
      expectError(
        fixture,
        await evaluateWithCases(fixture, [...maxCases, matchingCase()]),
        "INVALID_REQUEST",
        /params\.cases/,
      );
    },
  },
  {
    name: "if the worker crashes during a case while the queue is full, the remaining cases run before queued requests",
    requires: ["limits"],
    async run(fixture) {
      const { client, monitor } = fixture;
      await fixture.start({ env: { MAX_QUEUE: "1" } });
      const pendingResponse = evaluateWithCases(fixture, [
        nonMatchingCase("crash", { hold: true, fault: "exit" }),
        matchingCase({ mark: 1 }),
      ]);
      const { worker } = await monitor.waitForCall("crash");
      const queued = await client.submit("queued");
      // This refusal confirms that the queue is full.
      expectError(fixture, await client.evaluate(1, 1), "OVERLOADED");
      worker.release();
      const isRetried = fixture.supports("case-retry");
      if (isRetried)
        (await fixture.waiter.until("the case to be repeated", () => monitor.calls[2])).worker.release();
      expectResult(await pendingResponse, { is_correct: true, matched_case: 1 });
      expectResult(await queued.httpResponse);
      await monitor.waitForCall("queued");
      expectEqual("the answers tried, in order", answersTried(fixture), [
        "right",
        "crash",
        ...(isRetried ? ["crash"] : []),
        "given",
        "queued",
      ]);
    },
  },
  {
    name: "a case whose params is not an object gets a warning",
    requires: ["case-warnings"],
    async run(fixture) {
      await fixture.start();
      const httpResponse = await evaluateWithCases(fixture, [
        nonMatchingCase("a"),
        matchingCase({ params: '{"rtol":0}' }),
      ]);
      expectResult(httpResponse, { matched_case: 1 });
      expectEqual("the cases with warnings", warnedCases(httpResponse), [1]);
    },
  },
  {
    name: "a case that times out on a worker that is still starting fails the whole request",
    requires: ["pool-settings"],
    async run(fixture) {
      const env = { ...SHORT_SEND_TIMEOUT, FUNCTION_WORKER_START_TIMEOUT: "1s" };
      await fixture.start({ env, behaviour: (workerIndex) => ({ neverReady: workerIndex > 0 }) });
      await expectEvalSucceeds(fixture);
      // The first case crashes the worker, so the second goes to a replacement that never becomes ready.
      const httpResponse = await evaluateWithCases(fixture, [
        nonMatchingCase("crash", { fault: "exit" }),
        matchingCase({ mark: 1 }),
      ]);
      expectError(fixture, httpResponse, "TIMEOUT", /starting/);
    },
  },
  {
    name: "the whole request fails if no worker can be started for a remaining case",
    async run(fixture) {
      await fixture.start({
        behaviour: (workerIndex) => (workerIndex === 0 ? {} : { exitStatusAtStart: 1 }),
      });
      const httpResponse = await evaluateWithCases(fixture, [
        nonMatchingCase("crash", { fault: "exit" }),
        matchingCase({ mark: 1 }),
      ]);
      expectError(fixture, httpResponse, "UNAVAILABLE");
    },
  },
  {
    name: "cases that run concurrently give the same result as cases that run in order",
    transports: ["stdio", "file"],
    requires: ["cases-concurrency"],
    async run(fixture) {
      await fixture.start({ env: { CASES_CONCURRENCY: "4", FUNCTION_MAX_PROCS: "4" } });
      const matches = { hold: true, result: '{"is_correct":true}' };
      const fails = { hold: true, fault: "error" } as const;
      const pendingResponse = evaluateWithCases(fixture, [
        nonMatchingCase("a", fails),
        nonMatchingCase("b", matches),
        nonMatchingCase("c", fails),
        nonMatchingCase("d", matches),
      ]);
      // Release the calls in reverse order. The result must still come from "b", the first case that matches.
      const calls = await Promise.all(
        ["d", "c", "b", "a"].map((answer) => fixture.monitor.waitForCall(answer)),
      );
      for (const { worker } of calls) worker.release();
      expectResult(await pendingResponse, { feedback: "not b", matched_case: 1 });
      // "c" also fails, but gets no warning, because a search in order would have stopped at "b".
      expectEqual("the cases with warnings", warnedCases(await pendingResponse), [0]);
      await expectEvalSucceeds(fixture);
    },
  },
];
