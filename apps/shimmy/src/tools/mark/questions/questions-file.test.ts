import { expect, test } from "vitest";
import { checkParams } from "./check-params.ts";
import { parseQuestionsFile } from "./questions-file.ts";

function readPaper(text) {
  const paper = parseQuestionsFile("p.yaml", text);
  for (const question of paper.questions) checkParams(question, undefined);
  return paper;
}
/** The first of `lines` is line 3 of the file. */
const withQuestion = (...lines) =>
  ["questions:", "- column: R", ...lines.map((line) => `  ${line}`)].join("\n");

test.each([
  ["2.50", "text", '"2.50"'],
  ["007", "text", '"007"'],
  ["no", "text", '"no"'],
  ["null", "text", '"null"'],
  ["1:30", "text", '"1:30"'],
  ["'\\frac{1}{2}'", "text", '"\\\\frac{1}{2}"'],
  ["2.50", "json", "2.50"],
  ["'[1, 2.0]'", "json", "[1, 2.0]"],
  ["[1e3, 2.0, a]", "json", '[1e3,2.0,"a"]'],
])("the answer %s with values: %s is sent as %s, also in a case", (answer, values, json) => {
  const text = withQuestion(
    `values: ${values}`,
    `answer: ${answer}`,
    `params: {cases: [{answer: ${answer}, mark: 1}]}`,
  );
  const [question] = readPaper(text).questions;
  expect([question.answer.json, question.params.get("cases")]).toEqual([
    json,
    `[{"answer":${json},"mark":1}]`,
  ]);
});

test("params keep their numbers as written", () => {
  const [{ params }] = readPaper(withQuestion("params: {rtol: 1e-3, atol: 2.0, strict: false}")).questions;
  expect(Object.fromEntries(params)).toEqual({ rtol: "1e-3", atol: "2.0", strict: "false" });
});

test.each([
  ["", "p.yaml has no questions"],
  ["questions: []", 'p.yaml:1: there are no "questions"'],
  ["students: a", 'p.yaml:1: a questions file has the unknown key "students"; did you mean "student"?'],
  ["attempts: best", 'p.yaml:1: "attempts" needs "student"'],
  ["student: a\nattempts: last", 'p.yaml:2: "attempts" is "last"; expected best'],
  ["questions:\n- name: Q1", 'p.yaml:2: this question has no "column"'],
  [`${withQuestion()}\n---\n${withQuestion()}`, "p.yaml:4: a second document"],
  [`${withQuestion()}\n- column: S\n  name: r`, 'p.yaml:4: the name "r" is already in use'],
  [`${withQuestion()}\n- column: R previous`, "p.yaml:3: the name"],
  [`${withQuestion()}\n- {name: b, column: R, values: json}`, "p.yaml:3: questions that share a column"],
  [withQuestion("column: S"), "p.yaml:3: this key is given twice; if it starts a new question"],
  [withQuestion("point: 2"), 'p.yaml:3: a question has the unknown key "point"'],
  ...["-1", "two", "1,000", ".inf", "1/2"].map((points) => [
    withQuestion(`points: ${points}`),
    'p.yaml:3: "points" is',
  ]),
  [withQuestion("answer: #fff"), 'p.yaml:3: "answer" is empty'],
  [withQuestion("answer: !a b"), "p.yaml:3: YAML reads a leading"],
  [withQuestion('answer: "\\frac{1}{2}"'), "p.yaml:3: in double quotes"],
  [withQuestion("answer: [1, 2]"), 'p.yaml:3: "answer" must be text'],
  [withQuestion("answer: x", "values: json"), 'p.yaml:3: "answer" is not valid JSON'],
  [withQuestion("answer: x", "answer_column: A"), 'p.yaml:4: give "answer" or "answer_column"'],
  [withQuestion("params: [a]"), 'p.yaml:3: "params" must have the form'],
  [withQuestion("params: {cases: a}"), 'p.yaml:3: "cases" must be a list'],
  [withQuestion("params: {cases: [{answer: 1,5, mark: 1}]}"), "p.yaml:3: each key in braces"],
  [
    withQuestion("params:", "  cases:", "  - {answer: a, mark: 1}", "  - feedback: F"),
    "p.yaml:6: this case cannot be used",
  ],
  [
    withQuestion("params:", "  cases:", "  - answer: a", "    marks: 1"),
    'p.yaml:6: a case has the unknown key "marks"',
  ],
  [
    withQuestion("params:", "  cases:", "  - answer: a", "    feedback: F", "    mark: 2"),
    'p.yaml:7: "mark" must be',
  ],
])("%j is refused", (text, message) => {
  expect(() => readPaper(text)).toThrow(message);
});
