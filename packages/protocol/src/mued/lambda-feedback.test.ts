// µEd is an HTTP API for educational services. "The extension" is `vendorExtensions["x-lf"]`, in which the
// Lambda Feedback platform adds its own fields to µEd requests and responses.
import { describe, expect, test } from "vitest";
import { bytesOf, errorOf } from "../../test/helpers.ts";
import { chunksToString } from "../json/text.ts";
import { parseRequest } from "../request.ts";
import { muedResult } from "./responses.ts";

function parseWithExtension(extension, params = "null", checkParams = undefined) {
  const body = `{"submission":{"type":"OTHER","content":{"value":1}},"task":{"referenceSolution":{"value":2}},
    "configuration":{"params":${params},"vendorExtensions":{"x-other":{"cases":[1]},"x-lf":${extension}}}}`;
  return parseRequest("evaluate", bytesOf(body), undefined, checkParams);
}
/** Returns the JSON text of the params that the evaluation function would receive. */
const paramsOf = ({ payload }) => /"params":(.*)}$/.exec(chunksToString(payload))[1];
const responseBodyFor = (method, result, hasLfExtension) =>
  chunksToString(muedResult(method, [bytesOf(result)], { hasLfExtension }));

describe("an /evaluate request", () => {
  test.each([
    ["null", "{}"],
    ["{}", "{}"],
    ['{"gradeParams":null,"cases":null,"symbols":null,"submissionContext":null}', "{}"],
    ['{"gradeParams":{"atol":1.0,"unset":null},"unknown":1}', '{"atol":1.0,"unset":null}'],
    ['{"symbols":{"x":{"latex":"x"}},"cases":[]}', '{"cases":[],"symbols":{"x":{"latex":"x"}}}'],
    ['{"gradeParams":{"symbols":1,"cases":2},"symbols":{},"cases":null}', '{"symbols":{},"cases":2}'],
    [
      '{"submissionContext":{"submissionsPerStudentPerResponseArea":0}}',
      '{"submission_context":{"submissions_per_student_per_response_area":0}}',
    ],
    ['{"submissionContext":{"submissionsPerStudentPerResponseArea":null}}', '{"submission_context":{}}'],
  ])("with the extension %s gives the function the params %s", (extension, params) => {
    expect(paramsOf(parseWithExtension(extension))).toBe(params);
  });

  test("uses the value in configuration.params if a param is both there and in the extension", () => {
    const extension = '{"gradeParams":{"a":1,"b":{"c":1}},"cases":[{"answer":3,"mark":1}],"symbols":{}}';
    const request = parseWithExtension(extension, '{"b":{"d":2},"cases":[{"answer":4,"mark":1}]}');
    expect(paramsOf(request)).toBe('{"a":1,"b":{"d":2},"cases":[{"answer":4,"mark":1}],"symbols":{}}');
    expect(request.cases.map(({ payload }) => JSON.parse(chunksToString(payload)).answer)).toEqual([4]);
  });

  // `cases`, the list of the teacher's feedback cases, may have at most 500 elements.
  const tooManyCases = JSON.stringify(Array(501).fill(0));
  test.each([
    ['{"gradeParams":"{}"}', "gradeParams"],
    ['{"cases":"[]"}', "cases"],
    [`{"cases":${tooManyCases}}`, "cases"],
    [`{"gradeParams":{"cases":${tooManyCases}}}`, "gradeParams.cases"],
  ])("with an invalid extension is rejected, and the error names the field (%#)", (extension, field) => {
    const { fields } = errorOf(() => parseWithExtension(extension));
    expect(Object.keys(fields)).toEqual([`configuration.vendorExtensions.x-lf.${field}`]);
  });

  test("with invalid params gets errors that name where each param was in the request", () => {
    // The stub validator rejects one param from each source: configuration.params, gradeParams and symbols.
    const faults = { "params.a": ["bad"], "params.b.c": ["bad"], "params.symbols.x": ["bad"] };
    const { fields } = errorOf(() =>
      parseWithExtension('{"gradeParams":{"b":1},"symbols":{}}', '{"a":1}', () => ({ faults })),
    );
    expect(Object.keys(fields)).toEqual([
      "configuration.params.a",
      "configuration.vendorExtensions.x-lf.gradeParams.b.c",
      "configuration.vendorExtensions.x-lf.symbols.x",
    ]);
  });

  test("with an invalid submission count gets an error that spells the field as the request did", () => {
    const faults = { "params.submission_context.submissions_per_student_per_response_area": ["bad"] };
    const extension = '{"submissionContext":{"submissionsPerStudentPerResponseArea":2}}';
    const { fields } = errorOf(() => parseWithExtension(extension, "{}", () => ({ faults })));
    expect(Object.keys(fields)).toEqual([
      "configuration.vendorExtensions.x-lf.submissionContext.submissionsPerStudentPerResponseArea",
    ]);
  });
});

describe("an /evaluate response", () => {
  test("repeats the result's details in the extension, and keeps the function's own vendorExtensions", () => {
    const functionExtensions = { "x-other": 1, "x-lf": { matchedCase: 9, color: "red" } };
    const result = {
      is_correct: true,
      matched_case: 0,
      response_latex: "x",
      vendorExtensions: functionExtensions,
    };
    const details = { matchedCase: 0, responseLatex: "x", responseSimplified: null };
    const text = responseBodyFor("eval", JSON.stringify(result), true);
    // `JSON.parse` would hide a duplicate key, so the key is counted in the text.
    expect(text.match(/vendorExtensions/g)).toHaveLength(1);
    expect(JSON.parse(text)).toEqual([
      {
        awardedPoints: 1,
        message: null,
        ...details,
        vendorExtensions: { "x-other": 1, "x-lf": { ...details, color: "red" } },
      },
    ]);
  });

  test.each([
    ['{"preview":{"latex":"x","n":2.0}}', '{"latex":"x","n":2.0,"preview":{"latex":"x","n":2.0}}'],
    ['{"preview":{"preview":1,"a":1},"a":2}', '{"preview":{"preview":1,"a":1},"a":2}'],
    ['{"preview":{}}', '{"preview":{}}'],
    ['{"preview":["x"]}', '{"preview":["x"]}'],
  ])("converts the preview result %s to the preSubmissionFeedback %s", (result, expected) => {
    const field = `"preSubmissionFeedback":${expected}`;
    expect(responseBodyFor("preview", result, false)).toBe(`[{${field}}]`);
    expect(responseBodyFor("preview", result, true)).toBe(
      `[{${field},"vendorExtensions":{"x-lf":{${field}}}}]`,
    );
  });
});
