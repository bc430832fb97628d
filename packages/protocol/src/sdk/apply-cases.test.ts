// A case is an element of `params.cases`: an alternative answer that is tried when the response is wrong.
import { Check } from "typebox/schema";
import { expect, test } from "vitest";
import { applyCases, Case, CaseWarning } from "../index.ts";

const isEqual = (response, answer) => response === answer;
const withCases = (...cases) => ({ response: 1, answer: 2, params: { cases } });

test("a matching case sets feedback and is_correct, and the first result's other fields are kept", async () => {
  const evaluate = async (response, answer, { atol = 0 }) => ({
    is_correct: Math.abs(response - answer) <= atol,
    answer,
  });
  const request = withCases(
    { answer: 3, feedback: "no" },
    { answer: 3, feedback: "close", mark: 1, params: { atol: 2 } },
  );
  expect(await applyCases(request, evaluate)).toEqual({
    is_correct: true,
    answer: 2,
    feedback: "close",
    matched_case: 1,
  });
});

test("a case adds a warning if the function throws or returns an invalid result for it", async () => {
  const evaluate = (response, answer) => {
    if (answer === "throw") throw new Error("cannot parse");
    return answer === "invalid" ? {} : response === answer;
  };
  const cases = ["throw", "invalid", 1].map((answer) => ({ answer, feedback: "" }));
  const { matched_case, warnings } = await applyCases(withCases(...cases), evaluate);
  expect(matched_case).toBe(2);
  expect(warnings).toEqual([
    { case: 0, message: "cannot parse" },
    { case: 1, message: "response validation error" },
  ]);
  expect(warnings.every((warning) => Check(CaseWarning, warning))).toBe(true);
});

test("applyCases rejects if the first evaluation fails, with the function's error as the cause", async () => {
  const cause = new Error("broken");
  await expect(applyCases(withCases(), () => Promise.reject(cause))).rejects.toMatchObject({
    code: "FUNCTION_ERROR",
    message: "broken",
    cause,
  });
});

test("a function that modifies its arguments does not affect later cases", async () => {
  const request = { ...withCases({ answer: 1, mark: 1 }), response: [1] };
  expect(await applyCases(request, (response, answer) => response.pop() === answer)).toMatchObject({
    is_correct: true,
  });
  expect(request.response).toEqual([1]);
});

test("applyCases rejects with the reason of an aborted signal", async () => {
  const options = { signal: AbortSignal.abort("stopped") };
  await expect(applyCases(withCases({ answer: 1, mark: 1 }), isEqual, options)).rejects.toBe("stopped");
});

test.each([
  [{ response: 1 }, "INVALID_REQUEST", "answer is required"],
  [undefined, "INVALID_REQUEST", "(root) must be object"],
  [
    { response: 1, answer: 1, params: { atol: Number.POSITIVE_INFINITY } },
    "INVALID_JSON",
    '"atol" is Infinity',
  ],
  [{ response: 1n, answer: 1 }, "INVALID_JSON", "cannot be written as JSON"],
])("applyCases rejects an invalid request (%#)", async (request, code, problem) => {
  await expect(applyCases(request, isEqual)).rejects.toMatchObject({
    code,
    summary: expect.stringContaining(problem),
  });
});

test("the Case schema accepts exactly the cases that cause no warning", async () => {
  const cases = [undefined, null, 1].flatMap((answer) =>
    [undefined, null, "", 0, {}].flatMap((feedback) =>
      [undefined, null, 0, "1", true, 2].flatMap((mark) =>
        [undefined, null, {}, []].map((params) =>
          // The round trip through JSON removes the undefined fields.
          JSON.parse(JSON.stringify({ answer, feedback, mark, params })),
        ),
      ),
    ),
  );
  for (const entry of [...cases, null, []]) {
    const { warnings } = await applyCases(withCases(entry), isEqual);
    expect(Check(Case, entry), JSON.stringify(entry)).toBe(warnings === undefined);
  }
});
