import { expect, test } from "vitest";
import { findLayout } from "./columns.ts";

const MOODLE = "Response 1,Right answer 1,Response 2,Right answer 2";

test.each([
  ["id, Submission ,ANSWER,Params", {}, { response: 1, answer: 2, params: 3, previous: undefined }],
  [MOODLE, { "response-column": "response 2" }, { response: 2, answer: 3, isMoodle: true }],
  ["id,answer", { "response-column": "answer", answer: "1" }, { response: 1, answer: undefined }],
  [
    "response,answer,Feedback",
    {},
    { outputColumns: "response,answer,original_Feedback,is_correct,feedback,matched_case,error".split(",") },
  ],
])("%s with %j", (header, args, layout) => {
  expect(findLayout(header.split(","), args)).toMatchObject(layout);
});

test.each([
  ["id,text", {}, '--response-column. Its columns are "id", "text"'],
  [MOODLE, {}, "choose one with --response-column"],
  ["Response 2,Right answer 1", {}, "or give --answer"],
  ["response,answer,Answer", {}, "rename all but one"],
  ["id,answer", { "response-column": "answer" }, "cannot be both"],
  ["response,answer", { "previous-column": "mark" }, 'no column "mark"'],
  ["response,answer", { "fail-on-change": true }, "no earlier marks"],
])("%s with %j is refused", (header, args, message) => {
  expect(() => findLayout(header.split(","), args)).toThrow(message);
});
