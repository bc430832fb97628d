import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { markContent, setUpMarking, sheetRow, workbook } from "../../../test/mark.ts";

const EMPTY = "the response is empty";
const HEADER = '"Last name","Response 1","Right answer 1"\n';
const RECENT_ROWS = [
  ["Al", "'-3", "'-3"],
  ["Bo", "' =x", "'+1"],
  ["Cy", "-", "2"],
  ["Di", "'-", "2"],
  ["Ed", "''-3", "'a"],
];
const RECENT_CSV = HEADER + RECENT_ROWS.join("\n");
const RECENT_WORKBOOK = workbook({
  A: [["Last name", "Response 1", "Right answer 1"], ...RECENT_ROWS].map((row) => sheetRow(...row)).join(""),
});
const OLDER_CSV = `${HEADER}Al,'-3,2\nBo,-4,2\n`;
const JSON_EXPORT = `[[{"lastname":"Al","response1":"'-3","rightanswer1":"-"},\n{"response1":"-"}]]`;

test.each([
  ["CSV", RECENT_CSV],
  [".xlsx", RECENT_WORKBOOK],
])("the apostrophes in a recent Moodle's %s are removed", async (_, content) => {
  const { sent, status } = await markContent(content);
  expect([status, ...sent]).toEqual([0, ["-3", "-3"], [" =x", "+1"], EMPTY, EMPTY, ["''-3", "'a"]]);
});

test("an answer column that the teacher added to a Moodle export needs no apostrophes", async () => {
  expect((await markContent("Response 1,answer\n'-3,-3\n")).sent).toEqual([["-3", "-3"]]);
});

test.each([
  ["an older Moodle's export", OLDER_CSV],
  ["an export in which another question lacks it", "Response 1,Right answer 1,Question 2\n'-3,2,-x\n"],
  ["a file that is not from Moodle", "response,answer\n'-3,2\n"],
])("the apostrophe stays, with a notice, in %s", async (_, content) => {
  const { sent, stderr } = await markContent(content);
  expect(sent[0]).toEqual(["'-3", "2"]);
  expect(stderr).toContain(`"'-3" in row 2 are sent with their apostrophe`);
});

test("a dash is an empty answer in a Moodle export, and real text elsewhere", async () => {
  const content = `${HEADER}Al,1,-\nBo,1,'-\n`;
  expect((await markContent(content)).sent).toEqual(
    Array(2).fill(expect.stringContaining("answer is empty")),
  );
  expect((await markContent(content, "--answer", "7")).sent).toEqual(Array(2).fill(["1", "7"]));
  expect((await markContent("response,answer\n-,-\n")).sent).toEqual([["-", "-"]]);
});

test("a translated Moodle export is recognised by its numbers, with a notice", async () => {
  const content = "Antwort 1,Richtige Antwort 1,Lösung 2\n-,1,1\n'-3,'-3,1\n";
  const flags = ["--response-column", "Antwort 1", "--answer-column"];
  const { sent, stderr } = await markContent(content, ...flags, "Richtige Antwort 1");
  expect([sent, stderr]).toEqual([[EMPTY, ["-3", "-3"]], expect.stringContaining("read as a Moodle export")]);
  expect((await markContent(content, ...flags, "Lösung 2")).sent[0]).toEqual(["-", "1"]);
});

test("Moodle's JSON is read, and keeps its apostrophes", async () => {
  const { status, stdout } = await setUpMarking({ a: JSON_EXPORT }).mark("a", "--answer", "'-3");
  const rows = stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect([status, rows]).toMatchObject([
    0,
    [{ response1: "'-3", rightanswer1: "-", is_correct: true }, { error: EMPTY }],
  ]);
});

test("an older Moodle's JSON, which has no headers, is refused", async () => {
  expect(await markContent('[[["Al","1","1"],["Bo","2","1"]]]')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("export it as CSV"),
  });
});

test.each([
  ["a recent CSV", RECENT_CSV],
  ["an older CSV", OLDER_CSV],
  ["JSON", `[[{"response1":"'-3"},{"response1":"-"}]]`],
])("the output for %s from Moodle sends the same requests in every format", async (_, content) => {
  const { folder, mark } = setUpMarking({ a: content });
  await mark("a", "--answer", "7", "-o", "first.csv");
  const files = ["first.csv", "b.xlsx", "c.jsonl", "last.csv"];
  for (const [index, output] of files.slice(1).entries())
    expect((await mark(files[index], "--answer", "7", "--fail-on-change", "-o", output)).status).toBe(0);
  const read = (name) => parse(readFileSync(join(folder, name)), { columns: true, bom: true });
  expect(read("last.csv")).toMatchObject(read("first.csv"));
});

test("output that still has Moodle's apostrophes keeps its marks, with a notice", async () => {
  const content = "Response 1,Right answer 1,is_correct,feedback,matched_case,error\n''-3,3,false,,,\n";
  const { sent, stderr } = await markContent(content);
  expect([sent, stderr]).toEqual([[["'-3", "3"]], expect.stringContaining("Moodle's original file")]);
});
