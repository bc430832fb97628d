// Tests the example function that marks a student's numeric response against the teacher's answer, within a
// relative tolerance (`params.rtol`, 1% by default).
import { expect, test } from "vitest";
import { serveForSuite } from "../test/serve.ts";

const { call, mark } = serveForSuite("examples/javascript/evaluation.mjs");

test.each([
  ["3.14", 3.15, {}, "Correct."],
  [" 1E3 ", "1000", {}, "Correct."],
  // This response has a typographic minus sign (U+2212).
  ["−2.5", -2.5, {}, "Correct."],
  [0, 0, {}, "Correct."],
  ["1.01", 1, {}, "Correct."],
  ["0.99", 1, {}, "Correct."],
  ["1.0101", 1, {}, "Too large."],
  ["1.1", 1, { rtol: 0.1 }, "Correct."],
  ["1.000001", 1, { rtol: 0 }, "Too large."],
  ["1.6e-19", 1.7e-19, {}, "Too small."],
  [-5, 5, {}, "Too small."],
  // None of these responses is a finite decimal number. U+2028 is the Unicode line separator.
  ...["", " ", "0x0", "0,0", "0 m", "1e999", "0\u20281", false, []].map((response) => [
    response,
    0,
    {},
    "Please enter a number.",
  ]),
])(
  "the response %j, with the answer %j and the params %j, gets the feedback %j",
  async (response, answer, params, feedback) => {
    expect(await mark(response, answer, params)).toEqual({ is_correct: feedback === "Correct.", feedback });
  },
);

test.each([
  ["pi", {}],
  [1, { rtol: "1%" }],
  [1, { rtol: -1 }],
])(
  "the function throws if the answer or rtol is invalid: the answer %j with the params %j",
  async (answer, params) => {
    expect((await mark(1, answer, params)).error.code).toBe("FUNCTION_ERROR");
  },
);

test("marks a request that is large enough to be validated on a worker thread", async () => {
  // shimmy validates a request on a thread if the body is larger than 256 KiB. A case is an alternative
  // answer with its own feedback. The response 2 differs from the answer 1, but matches the case at index 0.
  const feedback = "é".repeat(300_000);
  const result = await mark(2, 1, { cases: [{ answer: 2, feedback }] });
  expect([result.is_correct, result.matched_case, result.feedback === feedback]).toEqual([false, 0, true]);
});

test("previews a response as LaTeX", async () => {
  expect(await call("preview", { response: "6.02e23" })).toEqual({
    preview: { latex: "6.02 \\times 10^{23}" },
  });
});

test("passes its healthcheck", async () => {
  expect(await call("healthcheck")).toMatchObject({ tests_passed: true, failures: [] });
});
