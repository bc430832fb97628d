import { describe, expect, test } from "vitest";
import { requestOf, resultOf } from "../../test/helpers.ts";
import { ShimmyError } from "../index.ts";
import { chunksToString, creditOf, evaluateWithCases } from "../internal.ts";

/** The function returns `own` for the request's answer. A case's answer says what happens to its call. */
async function evaluate(own, cases) {
  const withFeedback = cases.map((entry) => ({ feedback: "", ...entry }));
  const request = requestOf(JSON.stringify({ response: 1, answer: "own", params: { cases: withFeedback } }));
  const result = await evaluateWithCases(request, async (payload) => {
    const { answer } = JSON.parse(chunksToString(payload));
    if (answer === "times out") throw new ShimmyError("TIMEOUT", "too slow");
    // The credit of a case's own call is for another answer, so it must never be used.
    const ofCase = { is_correct: answer === "matches", partial_credit: 0.9 };
    return resultOf(JSON.stringify(answer === "own" ? own : ofCase));
  });
  return JSON.parse(chunksToString(result));
}

const incorrect = (partial_credit) => ({ is_correct: false, partial_credit });
const INVALID_CREDITS = [[50], [-0.1], [1.0001], [true], [false], ["0.5"], [""], [[0.5]], [{}]];

describe("creditOf", () => {
  test.each([
    [undefined, 0],
    [null, 0],
    [-0, 0],
    [0.25, 0.25],
    [1, 1],
  ])("of an incorrect result with %j is %j", (value, credit) => {
    expect(creditOf(incorrect(value))).toBe(credit);
  });

  test.each([...INVALID_CREDITS, [Number.NaN]])(
    "is unknown for %j, unless the result is correct",
    (value) => {
      expect(creditOf(incorrect(value))).toBeUndefined();
      expect(creditOf({ is_correct: true, partial_credit: value })).toBe(1);
    },
  );
});

describe("a matching case", () => {
  test.each([
    [0.5, undefined, 0.5],
    [0.5, null, 0.5],
    [0.5, 0.25, 0.5],
    [0.5, 0.75, 0.75],
    [0, 0.75, 0.75],
    [0, undefined, undefined],
    [undefined, 0.75, 0.75],
    ["0.5", 0.25, 0.25],
    [50, undefined, undefined],
  ])("with the mark %j turns the credit %j into %j", async (mark, own, expected) => {
    const result = await evaluate(incorrect(own), [
      { answer: "differs", mark: 1 },
      { answer: "matches", mark },
    ]);
    expect([result.is_correct, result.partial_credit, result.matched_case]).toEqual([false, expected, 1]);
  });

  test.each(INVALID_CREDITS)("does not hide the invalid credit %j, unless its mark is 1", async (own) => {
    for (const mark of [undefined, 0, 0.5, 1]) {
      const result = await evaluate(incorrect(own), [{ answer: "matches", mark }]);
      expect(result.partial_credit).toEqual(own);
      expect(creditOf(result)).toBe(mark === 1 ? 1 : undefined);
    }
  });

  test("needs no feedback if it has a fractional mark", async () => {
    const result = await evaluate(incorrect(), [{ answer: "matches", mark: 0.5, feedback: undefined }]);
    expect(result).toEqual({ is_correct: false, feedback: "", matched_case: 0, partial_credit: 0.5 });
  });

  test("is not looked for if the result is correct", async () => {
    const own = { is_correct: true, partial_credit: 0 };
    expect(await evaluate(own, [{ answer: "matches", mark: 0.5 }])).toEqual(own);
  });
});

test("an inconclusive case fails the request exactly when a match would change the mark or the credit", async () => {
  const marks = [undefined, 0, 0.25, 0.75, 1, 2];
  const gradeOf = (result) => [result.is_correct, creditOf(result)].join();
  for (const own of [undefined, 0.25, 0.5, 1, 50].map(incorrect))
    for (const mark of marks)
      for (const later of [[], ...marks.map((laterMark) => [{ answer: "matches", mark: laterMark }])]) {
        const gradeIf = (answer) =>
          evaluate(own, [{ answer, mark }, ...later]).then(gradeOf, ({ code }) => code);
        const [matched, unmatched] = [await gradeIf("matches"), await gradeIf("differs")];
        const description = JSON.stringify({ own, mark, later });
        expect(await gradeIf("times out"), description).toBe(matched === unmatched ? matched : "TIMEOUT");
      }
});
