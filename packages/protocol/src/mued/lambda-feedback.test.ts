import { describe, expect, test } from "vitest";
import { bytesOf, errorOf } from "../../test/helpers.ts";
import { chunksToString } from "../json/text.ts";
import { parseRequest } from "../request.ts";
import { muedResult } from "./responses.ts";

function read(extension, params = "null", checkParams = undefined) {
  const body = `{"submission":{"type":"OTHER","content":{"value":1}},"task":{"referenceSolution":{"value":2}},
    "configuration":{"params":${params},"vendorExtensions":{"x-other":{"cases":[1]},"x-lf":${extension}}}}`;
  return parseRequest("evaluate", bytesOf(body), undefined, checkParams);
}
const paramsOf = ({ payload }) => /"params":(.*)}$/.exec(chunksToString(payload))[1];
const feedbackFor = (method, result, hasLfExtension) =>
  chunksToString(muedResult(method, [bytesOf(result)], { hasLfExtension }));

describe("a request", () => {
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
  ])("with the extension %s has the params %s", (extension, params) => {
    expect(paramsOf(read(extension))).toBe(params);
  });

  test("prefers configuration.params, field by field", () => {
    const extension = '{"gradeParams":{"a":1,"b":{"c":1}},"cases":[{"answer":3,"mark":1}],"symbols":{}}';
    const request = read(extension, '{"b":{"d":2},"cases":[{"answer":4,"mark":1}]}');
    expect(paramsOf(request)).toBe('{"a":1,"b":{"d":2},"cases":[{"answer":4,"mark":1}],"symbols":{}}');
    expect(request.cases.map(({ payload }) => JSON.parse(chunksToString(payload)).answer)).toEqual([4]);
  });

  const tooMany = JSON.stringify(Array(501).fill(0));
  test.each([
    ['{"gradeParams":"{}"}', "gradeParams"],
    ['{"cases":"[]"}', "cases"],
    [`{"cases":${tooMany}}`, "cases"],
    [`{"gradeParams":{"cases":${tooMany}}}`, "gradeParams.cases"],
  ])("with invalid extension %# is rejected at %s", (extension, field) => {
    const { fields } = errorOf(() => read(extension));
    expect(Object.keys(fields)).toEqual([`configuration.vendorExtensions.x-lf.${field}`]);
  });

  test("that fails the params schema gets errors at the paths that it used", () => {
    const faults = { "params.a": ["bad"], "params.b.c": ["bad"], "params.symbols.x": ["bad"] };
    const { fields } = errorOf(() =>
      read('{"gradeParams":{"b":1},"symbols":{}}', '{"a":1}', () => ({ faults })),
    );
    expect(Object.keys(fields)).toEqual([
      "configuration.params.a",
      "configuration.vendorExtensions.x-lf.gradeParams.b.c",
      "configuration.vendorExtensions.x-lf.symbols.x",
    ]);
  });
});

describe("a response", () => {
  test("repeats the details under the extension, beside the function's own extensions", () => {
    const own = { "x-other": 1, "x-lf": { matchedCase: 9, color: "red" } };
    const result = { is_correct: true, matched_case: 0, response_latex: "x", vendorExtensions: own };
    const details = { matchedCase: 0, responseLatex: "x", responseSimplified: null };
    const text = feedbackFor("eval", JSON.stringify(result), true);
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
  ])("gives the preview %s as %s", (result, preview) => {
    const field = `"preSubmissionFeedback":${preview}`;
    expect(feedbackFor("preview", result, false)).toBe(`[{${field}}]`);
    expect(feedbackFor("preview", result, true)).toBe(`[{${field},"vendorExtensions":{"x-lf":{${field}}}}]`);
  });
});
