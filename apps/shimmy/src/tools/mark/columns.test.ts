import { expect, test } from "vitest";
import { findLayout } from "./layout.ts";
import { paperFromFlags } from "./paper.ts";
import { planOutput } from "./results/result-columns.ts";
import { singleResultColumns } from "./results/single.ts";

function findColumns(header, args) {
  const layout = findLayout({ columns: header.split(","), format: "delimited" }, paperFromFlags(args));
  const results = singleResultColumns(layout, args, () => {});
  const outputColumns = planOutput(layout, results).columns;
  return { ...layout.questions[0], params: layout.params, previous: results.previous, outputColumns };
}

/** The header of a two-question quiz that was exported from Moodle, a learning platform. */
const MOODLE_HEADER = "Response 1,Right answer 1,Response 2,Right answer 2";

// The numbers are column indexes, and `previous` reads the marks of an earlier run.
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
  expect(findColumns(header, args)).toMatchObject(layout);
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
  expect(() => findColumns(header, args)).toThrow(message);
});
