import { expect, test } from "vitest";
import { evaluationResult, toJsonValue } from "./results.ts";

test.each([true, false])("a bare %s becomes a result", (value) => {
  expect(evaluationResult(value, "f")).toEqual({ is_correct: value });
});

test.each([
  [undefined],
  [null],
  [1],
  ["false"],
  [[true]],
  [Object(false)],
  [{ isCorrect: true }],
  [{ is_correct: "false" }],
  [{ is_correct: 0 }],
  [{ is_correct: null }],
  [{ is_correct: Promise.resolve(false) }],
  [Object.create({ is_correct: true })],
])("%o is not taken for a mark", (returned) => {
  expect(() => evaluationResult(returned, "f")).toThrow(/must|cannot represent/);
});

test.each([Number.NaN, Number.POSITIVE_INFINITY, new Map(), () => 1, undefined])(
  "%o is refused with its path, instead of becoming null",
  (value) => {
    expect(() => toJsonValue({ scores: [1, value] })).toThrow("result.scores[1] is ");
  },
);

test("sets, typed arrays, dates and large integers keep their values", () => {
  const value = [new Set([1]), Uint8Array.of(2), new Date(0), 2n ** 64n, { absent: undefined }];
  expect(JSON.stringify(toJsonValue(value))).toBe(
    '[[1],[2],"1970-01-01T00:00:00.000Z",18446744073709551616,{}]',
  );
});

test("a value may appear twice, but may not contain itself", () => {
  const shared = {};
  expect(toJsonValue([shared, shared])).toEqual([{}, {}]);
  shared.self = shared;
  expect(() => toJsonValue(shared)).toThrow("result.self contains itself");
});
