import * as fc from "fast-check";
import { expect, test } from "vitest";
import { evaluateText } from "../../test/helpers.ts";
import { ShimmyError } from "../index.ts";

const FIRST = { is_correct: false, feedback: "first", warnings: ["own"] };

const bodyOf = (cases) => JSON.stringify({ response: 0, answer: { does: "miss" }, params: { cases } });

/** A case's answer says what its evaluation does. */
const casesOf = (plans) =>
  plans.map(({ does, mark }, index) => ({
    answer: { does, index },
    feedback: does === "lack feedback" ? undefined : `case ${index}`,
    mark,
  }));

function performAction({ does, index }) {
  if (does === "fail") throw new ShimmyError("FUNCTION_ERROR", `failed ${index}`);
  if (does === "time out") throw new ShimmyError("TIMEOUT", `timed out ${index}`);
  if (does === "find no worker") throw new ShimmyError("UNAVAILABLE", `no worker for ${index}`);
  return JSON.stringify({ ...FIRST, is_correct: does === "match" });
}

/** A simple sequential model. It returns the expected result, or the expected error message. */
function evaluateSequentially(plans) {
  const result = structuredClone(FIRST);
  const inconclusive = [];
  const resultOrError = (finalResult) =>
    inconclusive.find(({ isCorrect }) => isCorrect !== finalResult.is_correct)?.message ?? finalResult;
  for (const [index, { does, mark }] of plans.entries()) {
    const warn = (message) => result.warnings.push({ case: index, message });
    if (does === "find no worker") return `no worker for ${index}`;
    if (does === "lack feedback" && mark !== 0 && mark !== 1) warn("Missing feedback field");
    if (does === "time out") {
      warn(`timed out ${index}`);
      inconclusive.push({ isCorrect: mark === 1, message: `timed out ${index}` });
    }
    if (does === "fail") warn(`failed ${index}`);
    if (does !== "match") continue;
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

test("at any concurrency, and in any order of completion, the outcome is the same as a sequential one", async () => {
  const plan = fc.record({
    does: fc.constantFrom("miss", "miss", "fail", "time out", "lack feedback", "match", "find no worker"),
    mark: fc.constantFrom(undefined, 0, 1, 2),
  });
  const limit = fc.integer({ min: 1, max: 12 });
  await fc.assert(
    fc.property(fc.array(plan), limit, fc.scheduler(), async (plans, concurrency, scheduler) => {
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
    if (cancelSignal) signals.push(cancelSignal);
    cancelSignal?.addEventListener("abort", cancelled.resolve);
    if (cancelSignal && answer.does === "miss") await cancelled.promise;
    return performAction(answer);
  };
  const plans = ["miss", "match", "miss", "miss"].map((does) => ({ does }));
  const { result } = await evaluateText(bodyOf(casesOf(plans)), grade, { concurrency: 3 });
  expect(JSON.parse(result).matched_case).toBe(1);
  expect(signals.map(({ aborted }) => aborted)).toEqual([false, false, true]);
});
