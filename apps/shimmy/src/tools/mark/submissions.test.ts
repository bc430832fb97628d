// Marking a folder or a zip file. The tests in submissions/ cover how their files are read.
import { expect, test } from "vitest";
import { cellsOf, setUpPaper } from "../../../test/paper.ts";
import { createZip } from "../../../test/zip.ts";

const containing = (text) => expect.stringContaining(text);
const FILES = {
  "Al_1_assignsubmission_file/a.py": "  x = 1\r\n",
  "Al_2_assignsubmission_file/a.py": "#N/A",
  "Al_2_assignsubmission_file/b.py": "response",
  "Bo_3_assignsubmission_file/a.txt": "x",
  "Cy_4_assignsubmission_file/a.py": "\0\0\0\x01",
};
const FLAGS = ["--include", "*.py", "--answer-file", "answer.txt"];
const setUp = (files) =>
  setUpPaper({
    ...Object.fromEntries(Object.entries(FILES).map(([name, content]) => [`work/${name}`, content])),
    "work.zip": createZip(Object.entries(FILES).map(([name, content]) => ({ name, content }))),
    "answer.txt": "\ufeff  x = 1\r\n",
    ...files,
  });

test.each(["work", "work.zip"])("each file in %s is marked as it was written", async (input) => {
  const { status, rows, stderr } = await setUp().mark(input, ...FLAGS);
  expect([status, ...cellsOf(rows, "student", "id", "is_correct", "error")]).toEqual([
    1,
    "Al|1|true|",
    "Al|2|false|",
    "Al|2|false|",
    containing("Bo|3||the student has no file"),
    containing("Cy|4||the file is not"),
  ]);
  expect(stderr).toContain("1 student has several files");
});

test("a row with no usable file keeps its reason when marked again, even as part of a paper", async () => {
  const { mark, markPaper } = setUp({ "paper.yaml": "questions: [{name: Q1, column: response, answer: x}]" });
  await mark("work.zip", ...FLAGS, "-o", "marks.xlsx");
  const again = await mark("marks.xlsx", "--answer-file", "answer.txt");
  expect([again.status, again.stderr]).toEqual([1, containing("No changes among 3")]);
  const paper = await markPaper("marks.xlsx");
  const reasons = [containing("has no file"), containing("is not plain text")];
  expect([cellsOf(again.rows.slice(3), "error"), cellsOf(paper.rows.slice(3), "Q1 error")]).toEqual([
    reasons,
    reasons,
  ]);
});

test.each([
  [["answer.txt", "--include", "*"], "--include does not apply"],
  [["work", "--sheet", "A"], "--sheet does not apply"],
  [["work", "--answer", "1", "--answer-file", "answer.txt"], "not both"],
  [["work", "--answer-file", "work.zip"], "--answer-file is not plain text"],
  [["work", "--answer", "1", "-o", "work/marks.csv"], "marks.csv"],
])("mark %j is refused", async (args, message) => {
  expect(await setUp().mark(...args)).toMatchObject({ status: 2, stderr: containing(message) });
});
