// Tests the concurrent search through `params.cases`, the alternative answers that are tried for a wrong
// response.
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { evaluateText } from "../../test/helpers.ts";
import { ShimmyError } from "../index.ts";

const WRONG_RESULT = { is_correct: false, feedback: "first", warnings: ["own"] };

const bodyOf = (cases) => JSON.stringify({ response: 0, answer: { action: "miss" }, params: { cases } });

/** Builds a case for each plan. The case's answer holds the plan's `action`, for `performAction` to read. */
const casesOf = (plans) =>
  plans.map(({ action, mark }, index) => ({
    answer: { action, index },
    feedback: action === "lack feedback" ? undefined : `case ${index}`,
    mark,
  }));

/** The fake evaluation function. Any action that it does not handle, such as "miss", finds no match. */
function performAction({ action, index }) {
  if (action === "fail") throw new ShimmyError("FUNCTION_ERROR", `failed ${index}`);
  if (action === "time out") throw new ShimmyError("TIMEOUT", `timed out ${index}`);
  if (action === "find no worker") throw new ShimmyError("UNAVAILABLE", `no worker for ${index}`);
  return JSON.stringify({ ...WRONG_RESULT, is_correct: action === "match" });
}

/** A reference implementation that tries one case at a time. Returns the result, or the error's message. */
function evaluateSequentially(plans) {
  const result = structuredClone(WRONG_RESULT);
  const inconclusive = [];
  // A case that timed out fails the request if a match on it would have given a different mark.
  const resultOrError = (finalResult) =>
    inconclusive.find(({ isCorrect }) => isCorrect !== finalResult.is_correct)?.message ?? finalResult;
  for (const [index, { action, mark }] of plans.entries()) {
    const warn = (message) => result.warnings.push({ case: index, message });
    if (action === "find no worker") return `no worker for ${index}`;
    if (action === "lack feedback" && mark !== 0 && mark !== 1) warn("Missing feedback field");
    if (action === "time out") {
      warn(`timed out ${index}`);
      inconclusive.push({ isCorrect: mark === 1, message: `timed out ${index}` });
    }
    if (action === "fail") warn(`failed ${index}`);
    if (action !== "match") continue;
    if (mark === 2) warn("Invalid mark field: use 1 or 0");
    return resultOrError({
      ...result,
      is_correct: mark === 1,
      feedback: `case ${index}`,
      matched_case: index,
    });
  }
  return resultOrError(result);
}

test("cases give the same outcome as sequential evaluation, at any concurrency and in any order of completion", async () => {
  const plan = fc.record({
    // "miss" is listed twice so that more searches get past their first few cases.
    action: fc.constantFrom("miss", "miss", "fail", "time out", "lack feedback", "match", "find no worker"),
    // 2 is an invalid mark.
    mark: fc.constantFrom(undefined, 0, 1, 2),
  });
  const anyConcurrency = fc.integer({ min: 1, max: 12 });
  await fc.assert(
    fc.property(fc.array(plan), anyConcurrency, fc.scheduler(), async (plans, concurrency, scheduler) => {
      let running = 0;
      let maxRunning = 0;
      const grade = async (call, cancelSignal) => {
        maxRunning = Math.max(maxRunning, ++running);
        await scheduler.schedule(Promise.resolve());
        running--;
        cancelSignal?.throwIfAborted();
        return performAction(JSON.parse(call).answer);
      };
      const outcome = evaluateText(bodyOf(casesOf(plans)), grade, { concurrency }).then(
        ({ result }) => JSON.parse(result),
        (error) => error.message,
      );
      expect(await scheduler.waitFor(outcome)).toEqual(evaluateSequentially(plans));
      expect(maxRunning).toBeLessThanOrEqual(concurrency);
    }),
    { numRuns: 1000 },
  );
});

test("cases run concurrently, and a match cancels only the cases after it", async () => {
  const signals = [];
  const cancelled = Promise.withResolvers();
  const grade = async (call, cancelSignal) => {
    const { answer } = JSON.parse(call);
    // Only the calls for cases have a signal. A case that misses keeps running until some case is cancelled.
    if (cancelSignal) signals.push(cancelSignal);
    cancelSignal?.addEventListener("abort", cancelled.resolve);
    if (cancelSignal && answer.action === "miss") await cancelled.promise;
    return performAction(answer);
  };
  const plans = ["miss", "match", "miss", "miss"].map((action) => ({ action }));
  const { result } = await evaluateText(bodyOf(casesOf(plans)), grade, { concurrency: 3 });
  expect(JSON.parse(result).matched_case).toBe(1);
  // With a concurrency of 3, the fourth case never starts.
  expect(signals.map(({ aborted }) => aborted)).toEqual([false, false, true]);
});
