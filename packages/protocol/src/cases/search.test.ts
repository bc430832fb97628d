// Tests the concurrent search through `params.cases`, the alternative answers that are tried for a wrong
// response.
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { evaluateText } from "../../test/helpers.ts";
import { ShimmyError } from "../index.ts";

/** What the fake evaluation function returns for a wrong response. */
const WRONG_RESULT = { is_correct: false, feedback: "function's feedback", warnings: ["function's warning"] };

/** Builds a request whose main answer never matches, so that its cases are tried. */
const bodyOf = (cases) => JSON.stringify({ response: 0, answer: { action: "miss" }, params: { cases } });

/**
 * Builds a case from each plan. A plan has the case's `mark`, and an `action` that says what happens when the
 * case is tried. The action is stored in the case's answer, where `performAction` reads it.
 */
const casesOf = (plans) =>
  plans.map(({ action, mark }, index) => ({
    answer: { action, index },
    feedback: action === "lack feedback" ? undefined : `case ${index}`,
    mark,
  }));

/** The fake evaluation function. The actions "miss" and "lack feedback" both return `WRONG_RESULT`. */
function performAction({ action, index }) {
  if (action === "fail") throw new ShimmyError("FUNCTION_ERROR", `failed ${index}`);
  if (action === "time out") throw new ShimmyError("TIMEOUT", `timed out ${index}`);
  if (action === "find no worker") throw new ShimmyError("UNAVAILABLE", `no worker for ${index}`);
  return JSON.stringify({ ...WRONG_RESULT, is_correct: action === "match" });
}

/** A reference implementation that tries one case at a time. Returns the result, or the error's message. */
function evaluateSequentially(plans) {
  const result = structuredClone(WRONG_RESULT);
  const timedOutCases = [];
  // A case that timed out might have matched. If that match would have changed the mark, the request fails.
  const resultOrError = (finalResult) =>
    timedOutCases.find(({ isCorrect }) => isCorrect !== finalResult.is_correct)?.message ?? finalResult;
  for (const [index, { action, mark }] of plans.entries()) {
    const warn = (message) => result.warnings.push({ case: index, message });
    if (action === "find no worker") return `no worker for ${index}`;
    // Feedback is optional only for a case that has a valid mark.
    if (action === "lack feedback" && mark !== 0 && mark !== 1) warn("Missing feedback field");
    if (action === "time out") {
      warn(`timed out ${index}`);
      timedOutCases.push({ isCorrect: mark === 1, message: `timed out ${index}` });
    }
    if (action === "fail") warn(`failed ${index}`);
    if (action !== "match") continue;
    if (mark === 2) warn("Invalid mark field: use 1 or 0, or a number between them");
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
        // The scheduler lets the running calls finish in a random order.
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
    // The call for the main answer has no signal. Cases that miss wait for the first cancellation, so they
    // are still running when the second case matches.
    if (cancelSignal) signals.push(cancelSignal);
    cancelSignal?.addEventListener("abort", cancelled.resolve);
    if (cancelSignal && answer.action === "miss") await cancelled.promise;
    return performAction(answer);
  };
  const plans = ["miss", "match", "miss", "miss"].map((action) => ({ action }));
  const { result } = await evaluateText(bodyOf(casesOf(plans)), grade, { concurrency: 3 });
  expect(JSON.parse(result).matched_case).toBe(1);
  // The fourth case has no signal, because the match was found while that case was still waiting to start.
  expect(signals.map(({ aborted }) => aborted)).toEqual([false, false, true]);
});
