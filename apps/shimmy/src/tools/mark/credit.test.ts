// Partial credit, `--field` and `--only-unmarked` for a single question.
import { expect, test } from "vitest";
import { cellsOf, setUpPaper } from "../../../test/paper.ts";

const containing = (text) => expect.stringContaining(text);
const CLASS = "response,answer\nx,x\ncredit 0.5,x\ny,x\ncredit 50,x\n";

test("without --field, credit is ignored, and the summary names the flag", async () => {
  const { status, stdout, stderr } = await setUpPaper({ a: CLASS }).mark("a");
  expect([status, stdout.split("\n")[0], stderr]).toEqual([
    0,
    "response,answer,is_correct,feedback,matched_case,error",
    containing("1 incorrect row had partial credit; to record and compare it, give --field partial_credit"),
  ]);
});

test("with --field partial_credit, an invalid credit is unmarked, and a later change of credit is found", async () => {
  const { mark, read, write } = setUpPaper({ a: CLASS });
  expect((await mark("a", "--field", "partial_credit", "-o", "b.csv")).status).toBe(1);
  write("c.csv", read("b.csv").replace("credit 0.5", "credit 0.75").replace("credit 50", "y"));
  const { status, rows, stderr } = await mark("c.csv", "--fail-on-change");
  expect(cellsOf(rows, "is_correct", "partial_credit", "previous_partial_credit", "changed")).toEqual([
    "true|||false",
    "false|0.75|0.5|true",
    "false|||false",
    "false|||",
  ]);
  expect([status, stderr]).toEqual([1, containing("1  credit 0.5 → credit 0.75 (row 3)")]);
});

test("--field copies any field, and replaces only the column that it wrote", async () => {
  const handler = 'export default () => ({ is_correct: false, score: 85, steps: [1, "a"] });';
  const { mark, write } = setUpPaper({ a: "score,response,answer\nmine,x,y\n", "evaluation.mjs": handler });
  const flags = ["--field", "score", "--field", "steps", "--field", "absent"];
  const first = await mark("a", ...flags);
  const expected = { original_score: "mine", score: "85", steps: '[1,"a"]', absent: "" };
  expect(first).toMatchObject({ rows: [expected], stderr: expect.not.stringContaining("partial credit") });
  write("b", first.stdout);
  const { stdout } = await mark("b", ...flags);
  expect(stdout).toMatch(
    /^original_score,response,answer,is_correct,.*,error,score,steps,absent,previous_is_correct,changed\n/,
  );
});

const MARKED =
  "response,answer,is_correct,feedback,matched_case,error\ny,x,TRUE,Allowed,,\nx,x,,,,timed out\n";

test("--only-unmarked keeps the marks that a single question has", async () => {
  const { rows, stderr } = await setUpPaper({ a: MARKED }).mark("a", "--only-unmarked");
  expect(cellsOf(rows, "is_correct", "feedback", "error", "changed")).toEqual([
    "true|Allowed||",
    'true|["x","x"]||',
  ]);
  expect(stderr).toContain("Kept 1 mark");
});

test.each([
  [MARKED, ["--only-unmarked", "--field", "partial_credit"], "it has no partial_credit for the marks"],
  [MARKED.replace("TRUE", "0.5"), ["--only-unmarked"], "row 2 has a mark that --only-unmarked cannot keep"],
  [CLASS, ["--field", "error"], "that name is taken"],
])("%j with %j is refused", async (a, flags, message) => {
  expect(await setUpPaper({ a }).mark("a", ...flags)).toMatchObject({
    status: 2,
    stderr: containing(message),
  });
});
