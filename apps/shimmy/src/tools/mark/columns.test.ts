import { expect, test } from "vitest";
import { findLayout } from "./columns.ts";

/** The header of a two-question quiz that was exported from Moodle, a learning platform. */
const MOODLE_HEADER = "Response 1,Right answer 1,Response 2,Right answer 2";

// In a layout, the numbers are column indexes, and `previous` is the column of marks from an earlier run.
test.each([
  ["id, Submission ,ANSWER,Params", {}, { response: 1, answer: 2, params: 3, previous: undefined }],
  [MOODLE_HEADER, { "response-column": "response 2" }, { response: 2, answer: 3, isMoodle: true }],
  // --answer supplies the answer for every row, so the column named "answer" can hold the responses.
  ["id,answer", { "response-column": "answer", answer: "1" }, { response: 1, answer: undefined }],
  // An input column is renamed in the output if `shimmy mark` adds a column with the same name.
  [
    "response,answer,Feedback",
    {},
    { outputColumns: "response,answer,original_Feedback,is_correct,feedback,matched_case,error".split(",") },
  ],
])("finds the columns in the header %s with the flags %j", (header, args, layout) => {
  expect(findLayout(header.split(","), args)).toMatchObject(layout);
});

test.each([
  ["id,text", {}, '--response-column. Its columns are "id", "text"'],
  [MOODLE_HEADER, {}, "choose one with --response-column"],
  // The only answer column belongs to a different question.
  ["Response 2,Right answer 1", {}, "or give --answer"],
  ["response,answer,Answer", {}, "rename all but one"],
  ["id,answer", { "response-column": "answer" }, "cannot be both"],
  ["response,answer", { "previous-column": "mark" }, 'no column "mark"'],
  ["response,answer", { "fail-on-change": true }, "no earlier marks"],
])("rejects the header %s with the flags %j", (header, args, message) => {
  expect(() => findLayout(header.split(","), args)).toThrow(message);
});
