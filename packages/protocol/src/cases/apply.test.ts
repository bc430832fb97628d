// A case is an element of `params.cases`: an alternative answer with its own feedback and, optionally, a
// mark. Cases are tried only if the first evaluation, against the request's own answer, finds the response
// wrong.
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { evaluateText } from "../../test/helpers.ts";
import { jsonText, notNullText } from "../../test/json-arbitraries.ts";
import { ShimmyError } from "../index.ts";

const MATCHING_CASE = { answer: "x", feedback: "case" };
const NON_MATCHING_CASE = { answer: "y", feedback: "miss" };
/** The function's result for a wrong response. */
const WRONG_RESULT = { is_correct: false, feedback: "first" };
/** The final result if MATCHING_CASE is the first case. Without a mark, `is_correct` stays false. */
const MATCHED_RESULT = { is_correct: false, feedback: "case", matched_case: 0 };

/**
 * Evaluates the response "x", and returns the final result and the `answer` that was sent in each call. The
 * fake function finds the response correct if the answer is "x", throws if the answer is an error code such
 * as "TIMEOUT", and otherwise returns `wrongResult`.
 */
async function run(cases, { answer = "a", wrongResult = WRONG_RESULT, onCall = () => {}, ...options } = {}) {
  const grade = (call) => {
    const { answer: callAnswer } = JSON.parse(call);
    onCall(callAnswer);
    if (/^[A-Z_]+$/.test(callAnswer)) throw new ShimmyError(callAnswer, `failed with ${callAnswer}`);
    return JSON.stringify(callAnswer === "x" ? { is_correct: true, feedback: "own", other: 1 } : wrongResult);
  };
  const body = JSON.stringify({ response: "x", answer, params: { cases } });
  const { result, calls } = await evaluateText(body, grade, options);
  return { result: JSON.parse(result), answers: calls.map((call) => JSON.parse(call).answer) };
}

test("cases are not evaluated for a correct response", async () => {
  // The malformed case "bad" would add a warning if it were reached.
  expect(await run([{ ...MATCHING_CASE, mark: 0 }, "bad"], { answer: "x" })).toEqual({
    result: { is_correct: true, feedback: "own", other: 1 },
    answers: ["x"],
  });
});

test.each([[[]], [null], ["x"], [MATCHING_CASE]])(
  "params.cases is ignored if it is empty or not an array: %j",
  async (cases) => {
    expect(await run(cases)).toEqual({ result: WRONG_RESULT, answers: ["a"] });
  },
);

test("the first matching case sets feedback and matched_case, and later cases are not evaluated", async () => {
  expect(
    await run([NON_MATCHING_CASE, MATCHING_CASE, { answer: "x", feedback: "later", mark: 1 }, "bad"]),
  ).toEqual({
    result: { ...MATCHED_RESULT, matched_case: 1 },
    answers: ["a", "y", "x"],
  });
});

test("a case that does not match changes nothing, whatever its mark", async () => {
  expect((await run([{ ...NON_MATCHING_CASE, mark: 1 }])).result).toEqual(WRONG_RESULT);
});

test("a case's params are shallowly merged into the request's, for that case only", async () => {
  // A merge through JavaScript objects could reorder the integer keys, rewrite `1.0` or lose `__proto__`.
  // The key `\u0061` is another way to write `a`.
  const cases = `"cases":[${[
    '{"answer":1,"feedback":"","params":{"new":1.0,"\\u0061":{"y":2},"__proto__":null}}',
    '{"answer":2,"feedback":"","params":null}',
    '{"answer":3,"feedback":"","params":{"1":4}}',
  ]}]`;
  const body = `{"response":0,"answer":0,"params":{"2":2.0,"a":{"x":1},${cases},"1":1}}`;
  const { calls } = await evaluateText(body, () => '{"is_correct":false}');
  expect(calls).toEqual([
    body,
    `{"response":0,"answer":1,"params":{"2":2.0,"a":{"y":2},${cases},"1":1,"new":1.0,"__proto__":null}}`,
    `{"response":0,"answer":2,"params":{"2":2.0,"a":{"x":1},${cases},"1":1}}`,
    `{"response":0,"answer":3,"params":{"2":2.0,"a":{"x":1},${cases},"1":4}}`,
  ]);
});

test("values keep their exact text in a case's call and in the result", async () => {
  const values = fc.tuple(notNullText, notNullText, jsonText, jsonText, notNullText);
  await fc.assert(
    fc.property(values, async (texts) => {
      const [response, answer, kept, override, feedback] = texts.map(({ compact }) => compact);
      const cases = `"cases":[{"params":{"p":${override}},"answer":${answer},"feedback":${feedback},"mark":1}]`;
      const body = `{"response":${response},"answer":0,"params":{"p":0,"kept":${kept},${cases}}}`;
      const results = [`{"feedback":"","kept":${kept},"is_correct":false}`, '{"is_correct":true}'];
      expect(await evaluateText(body, () => results.shift())).toEqual({
        calls: [
          body,
          `{"response":${response},"answer":${answer},"params":{"p":${override},"kept":${kept},${cases}}}`,
        ],
        result: `{"feedback":${feedback},"kept":${kept},"is_correct":true,"matched_case":0}`,
      });
    }),
  );
});

test.each([
  ...[1, true, "1"].map((mark) => [mark, true]),
  ...[0, false, "0", null, undefined].map((mark) => [mark, false]),
])("a matching case with the mark %j gives is_correct %j", async (mark, is_correct) => {
  expect((await run([{ ...MATCHING_CASE, mark }])).result).toEqual({ ...MATCHED_RESULT, is_correct });
});

test.each([
  [{ mark: 1, feedback: null }, true],
  [{ mark: 1 }, true],
  [{ mark: 0 }, false],
])("a case that has a valid mark needs no feedback: %j", async (entry, is_correct) => {
  const { result } = await run([{ answer: "x", ...entry }, MATCHING_CASE]);
  expect(result).toEqual({ is_correct, feedback: "", matched_case: 0 });
});

test.each([[2], ["0.5"], [1.5], [-0.5], [-1], ["true"], [""], [[1]], [{}]])(
  "the invalid mark %j adds a warning, but the case still matches",
  async (mark) => {
    expect((await run([{ ...MATCHING_CASE, mark }])).result).toEqual({
      ...MATCHED_RESULT,
      warnings: [{ case: 0, message: "Invalid mark field: use 1 or 0, or a number between them" }],
    });
  },
);

test.each([
  ["case", 'fi"rst\\', 'case<br />fi"rst\\'],
  ["case", "", "case"],
  ["case", null, "case"],
  ["case", undefined, "case"],
  ["", "first", "first"],
  ["", "", ""],
  ["case", { a: ['"'] }, 'case<br />{"a":["\\""]}'],
  [["case"], "first", '["case"]<br />first'],
])(
  "override_eval_feedback joins the case's feedback %j and the function's feedback %j as %j",
  async (feedback, functionFeedback, joined) => {
    const cases = [{ answer: "x", feedback, params: { override_eval_feedback: true } }];
    const { result } = await run(cases, { wrongResult: { is_correct: false, feedback: functionFeedback } });
    expect(result.feedback).toBe(joined);
  },
);

// The first column is `override_eval_feedback`, and only the boolean `true` makes it append the function's
// feedback. The second is `appendedFeedback`, which chooses the source of that feedback: "matched" for the
// evaluation against the case's answer, or "original" for the first evaluation.
test.each([
  [true, "matched", "case<br />own"],
  [false, "matched", "case"],
  ["true", "original", "case"],
  [1, "original", "case"],
])(
  "override_eval_feedback %j with appendedFeedback %j gives the feedback %j",
  async (flag, appendedFeedback, feedback) => {
    const cases = [{ ...MATCHING_CASE, params: { override_eval_feedback: flag } }];
    expect((await run(cases, { appendedFeedback })).result.feedback).toBe(feedback);
  },
);

test("override_eval_feedback has no effect in the request's own params", async () => {
  const params = { override_eval_feedback: true, cases: [MATCHING_CASE] };
  const results = [WRONG_RESULT, { is_correct: true }];
  const body = JSON.stringify({ response: "x", answer: "a", params });
  const { result } = await evaluateText(body, () => JSON.stringify(results.shift()));
  expect(JSON.parse(result)).toEqual(MATCHED_RESULT);
});

test.each([
  ...[null, "x", [MATCHING_CASE]].map((entry) => [entry, "Case is not an object"]),
  [{ feedback: "f" }, "Missing answer field"],
  [{ answer: null, feedback: "f" }, "Missing answer field"],
  [{ answer: "x" }, "Missing feedback field"],
  [{ answer: "x", feedback: null }, "Missing feedback field"],
  [{ answer: "x", mark: 1.5 }, "Missing feedback field"],
  ...["INVALID_SUBMISSION", "FUNCTION_ERROR", "FUNCTION_CRASHED", "INVALID_RESULT", "TIMEOUT"].map((code) => [
    { answer: code, feedback: "f" },
    `failed with ${code}`,
  ]),
])("the malformed or failing case %j adds a warning, and the next case is tried", async (entry, message) => {
  expect((await run([entry, MATCHING_CASE])).result).toEqual({
    ...MATCHED_RESULT,
    matched_case: 1,
    warnings: [{ case: 0, message }],
  });
});

test.each([
  [["own"], ["own"]],
  [[], []],
  [null, []],
  ["own", ["own"]],
])("the function's own warnings %j come before those from cases", async (warnings, keptWarnings) => {
  const { result } = await run([{}], { wrongResult: { ...WRONG_RESULT, warnings } });
  expect(result.warnings).toEqual([...keptWarnings, { case: 0, message: "Missing answer field" }]);
});

test("a failure of the first evaluation fails the request", async () => {
  await expect(run([MATCHING_CASE], { answer: "TIMEOUT" })).rejects.toMatchObject({ code: "TIMEOUT" });
});

test.each(["OVERLOADED", "UNAVAILABLE"])(
  "the error %s during a case fails the whole request",
  async (code) => {
    await expect(run([{ answer: code, feedback: "f" }, MATCHING_CASE])).rejects.toMatchObject({ code });
  },
);

test("a request whose deadline passes fails, and starts no more cases", async () => {
  const deadline = new AbortController();
  const reason = new ShimmyError("TIMEOUT", "the deadline passed");
  const answers = [];
  // The deadline passes during the second call, which evaluates the first case.
  const onCall = (answer) => {
    answers.push(answer);
    if (answers.length === 2) deadline.abort(reason);
  };
  const cases = [{ answer: "TIMEOUT", feedback: "f" }, MATCHING_CASE];
  await expect(run(cases, { onCall, signal: deadline.signal })).rejects.toBe(reason);
  expect(answers).toEqual(["a", "TIMEOUT"]);
});

test.each([0, -1, Number.NaN])(
  "cases are still evaluated with the invalid concurrency %d",
  async (concurrency) => {
    expect((await run([MATCHING_CASE], { concurrency })).result).toEqual(MATCHED_RESULT);
  },
);
