import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { sheetRow, workbook } from "../../../test/mark.ts";
import { cellsOf, setUpPaper } from "../../../test/paper.ts";

const containing = (text) => expect.stringContaining(text);
const POINTS = ["Q1 points", "Q2 points", "total"];

const PAPER = `student: [Email address]
questions:
  - name: Q1
    column: Response 1
    points: 2
    params:
      cases: [{answer: 4/3, feedback: No, mark: 0.25}]
  - name: Q2
    column: Response 2
    answer: 2.50
`;
const CLASS = `Email address,total,Response 1,Right answer 1,Response 2,Right answer 2,Response 3
al@x,9,'-3,'-3,2.50,2.5,a
bo@x,9,4/3,3/4,-,7,b
cy@x,9,-,3/4,-,2.5,-
`;

test("marks every question, adds up the points, and summarises the paper", async () => {
  const { status, stdout, stderr } = await setUpPaper({ "paper.yaml": PAPER, a: CLASS }).markPaper("a");
  expect(stdout.split("\n")).toEqual([
    "Email address,original_total,Response 1,Right answer 1,Response 2,Right answer 2,Response 3," +
      "Q1 points,Q1 feedback,Q1 error,Q2 points,Q2 feedback,Q2 error,total,max_total",
    'al@x,9,-3,-3,2.50,2.5,a,2,"[""-3"",""-3""]",,1,"[""2.50"",""2.50""]",,3,3',
    "bo@x,9,4/3,3/4,'-,7,b,0.5,No,,0,,,0.5,3",
    "cy@x,9,'-,3/4,'-,2.5,'-,,,,,,,,3",
    "",
  ]);
  expect([status, ...stderr.split("\n")]).toEqual([
    0,
    "3 rows: 2 with a total, 0 unmarked, 1 with no responses",
    "3 students, with one row each",
    "Mean total: 1.75 out of 3",
    "",
    "Question  Answered  Mean  Out of  Unmarked",
    "Q1               2  1.25       2         0",
    "Q2               1  0.50       1         0",
    "",
    'Warning: Q2 has one answer, but the students may have had different questions: "Right answer 2" is "2.5" in row 2 but "7" in row 3.',
    'Warning: no question uses "Response 3".',
    "",
    "Most common wrong responses:",
    '  1  Q1: "4/3" (answer "3/4", matched case 0)',
    "",
    expect.stringMatching(/^Function version: \w{12}$/),
    "",
  ]);
});

test("points are rounded, totals are exact, and a question that nobody got right is named", async () => {
  const paper =
    "questions: [{column: A, answer: x, points: 0.1}, {column: B, answer: x, points: 0.2}, {column: C, answer: x}]";
  const { markPaper } = setUpPaper({ "paper.yaml": paper, a: "A,B,C\nx,x,y\nx,,credit 0.66665\n" });
  const { rows, stderr } = await markPaper("a");
  expect(cellsOf(rows, "C points", "total", "max_total")).toEqual(["0|0.3|1.3", "0.6667|0.7667|1.3"]);
  expect(stderr.match(/nobody got \w+/g)).toEqual(["nobody got C"]);
});

describe("a response that could not be marked never earns 0", () => {
  const paper = (extra = "") =>
    `questions:\n- {name: Q1, column: A, answer: x}\n- {name: Q2, column: B, answer: x, ${extra}}`;
  const unmarked = (error) => ({
    "Q1 points": "1",
    "Q2 points": "",
    "Q2 error": containing(error),
    total: "",
  });

  test("after a crash, a timeout, an exception or an invalid credit", async () => {
    const a = 'A,B\nx,crash\nx,hang\nx,raise\nx,credit 50\nx,"credit ""0.5"""\nx,credit true\n';
    const run = await setUpPaper({ "paper.yaml": paper(), a }).markPaper("a", "--worker-send-timeout", "2s");
    const errors = ["exit", "2s", "boom", "is 50;", 'is "0.5";', "is true;"];
    expect(run).toMatchObject({ status: 1, rows: errors.map(unmarked) });
  });

  test("after a case has failed, if a match would have changed the credit", async () => {
    const [failing, half] = [
      "{answer: raise, feedback: F, mark: 0.5}",
      "{answer: half, feedback: H, mark: 0.75}",
    ];
    const { markPaper, write } = setUpPaper({
      "paper.yaml": paper(`params: {cases: [${failing}, ${half}]}`),
      a: "A,B\nx,y\nx,half\nx,credit 0.5\nx,x\n",
    });
    const failed = unmarked("case 0 failed");
    expect(await markPaper("a")).toMatchObject({
      status: 1,
      rows: [failed, failed, { total: "1.5" }, { total: "2" }],
    });
    // A failed hint matters only if it would have kept a later case from giving credit.
    write("paper.yaml", paper(`params: {cases: [{answer: raise, feedback: F}, ${half}]}`));
    expect((await markPaper("a")).rows).toMatchObject([
      { total: "1" },
      failed,
      { total: "1.5" },
      { total: "2" },
    ]);
  });

  test("if its cell is damaged, even under a new name or after points have been typed in", async () => {
    const a = workbook({ A: sheetRow("A", "B") + sheetRow("x", '<c s="1"><v>45355</v></c>') });
    const { markPaper, mark, read, write } = setUpPaper({ "paper.yaml": paper(), a });
    const damaged = { status: 1, rows: [unmarked("turned into a date")] };
    await markPaper("a", "-o", "b.csv");
    expect(await markPaper("b.csv")).toMatchObject({
      ...damaged,
      stderr: containing("clear the row's error"),
    });
    const single = await mark("b.csv", "--response-column", "B", "--answer", "x");
    expect(single.rows).toMatchObject([{ is_correct: "", error: containing("turned into a date") }]);

    write("c.csv", read("b.csv").replace(',,,,"the response', ',,0.5,,"the response'));
    const typed = await markPaper("c.csv", "--only-unmarked");
    expect(typed).toMatchObject({ status: 0, rows: [{ total: "1.5" }] });
    write("d.csv", typed.stdout);
    expect(await markPaper("d.csv")).toMatchObject(damaged);

    write("paper.yaml", paper().replace("Q2", "New"));
    expect((await markPaper("b.csv")).rows).toMatchObject([{ "New points": "", total: "" }]);
  });

  test("if its function cannot start, and then an existing output is left alone", async () => {
    const files = { "paper.yaml": paper("handler: broken.mjs"), "broken.mjs": 'import "./missing.mjs";' };
    const { markPaper, read, write } = setUpPaper({ ...files, a: "A,B\nx,x\n", "b.csv": "earlier" });
    const run = await markPaper("a", "-o", "b.csv");
    expect(run).toMatchObject({
      status: 1,
      stderr: containing("the function for Q2 cannot start, so b.csv was left"),
    });
    expect(read("b.csv")).toBe("earlier");
    expect(await markPaper("b.partial.csv", "--only-unmarked")).toMatchObject({
      status: 1,
      rows: [unmarked("start")],
    });
    write("broken.mjs", "export default () => ({ is_correct: true });");
    expect(await markPaper("b.partial.csv", "--only-unmarked")).toMatchObject({
      status: 0,
      rows: [{ total: "2" }],
    });
  });
});

test("handlers are found beside the questions file, and together keep to --max-workers", async () => {
  // Each call holds one of two locks for a while, so a third call at the same time would find none.
  const handler = (name) => `import { mkdirSync, rmdirSync } from "node:fs";
    export default async () => {
      const lock = ["lock1", "lock2"].find((path) => { try { mkdirSync(path); return true; } catch {} });
      await new Promise((resolve) => setTimeout(resolve, 10));
      rmdirSync(lock);
      return { is_correct: true, feedback: "${name}" };
    };`;
  const { mark, folder } = setUpPaper({
    "exam/paper.yaml": `questions:\n${["a", "b", "c"].map((name) => `- {name: ${name}, column: R, answer: x, handler: ${name}.mjs}`).join("\n")}`,
    ...Object.fromEntries(["a", "b", "c"].map((name) => [`exam/${name}.mjs`, handler(name)])),
    a: `R\n${"x\n".repeat(12)}`,
  });
  // The command's own function is not needed, so it is never started.
  const { rows } = await mark("a", "--questions", "exam/paper.yaml", "-n", "2", "--", "no-such-program");
  expect(cellsOf(rows, "a feedback", "b feedback", "c feedback", "total")).toEqual(Array(12).fill("a|b|c|3"));
  expect(readdirSync(folder)).not.toContain("lock1");
});

test("attempts: best counts each student's first best row, unless one of their rows is unmarked", async () => {
  const paper = "student: [last, first]\nattempts: best\nquestions: [{column: R, answer: x, points: 4}]";
  const a = "last,first,R\nA,a,y\nB,b,x\nA,a,credit 0.5\nA,a,credit 0.5\nB,b,raise\nA,b,x\nA,b,\nC,c,\n";
  const { rows, stderr } = await setUpPaper({ "paper.yaml": paper, a }).markPaper("a");
  expect(cellsOf(rows, "total", "counted").join(" ")).toBe(
    "0|false 4|false 2|true 2|false |false 4|true |false |false",
  );
  expect(stderr).toContain("4 students, 3 with several rows");
  expect(stderr).toContain("No row is counted for 1 student with an unmarked response: B b\n");
  expect(stderr).toMatch(/Mean total: 3.00 out of 4\n\n.*\nR +2 +3.00 +4 +1\n/);
});

describe("marking the output again", () => {
  const paper = (first, second) =>
    `student: name\nquestions: [{name: Q1, column: A, answer: ${first}}, {name: Q2, column: B, answer: ${second}}]`;
  const HEADER = "name;A;B;Q1 points;Q1 feedback;Q1 error;Q2 points;Q2 feedback;Q2 error;total;max_total";

  test("lists the changes by student and question, even if the total is the same", async () => {
    const { markPaper, write } = setUpPaper({
      "paper.yaml": paper("x", "y"),
      a: "name,A,B\nAl,x,x\nBo,z,z\nCy,y,z\n",
    });
    await markPaper("a", "-o", "b.xlsx");
    write("paper.yaml", paper("y", "x"));
    const { status, rows, stderr } = await markPaper("b.xlsx", "--fail-on-change");
    expect(cellsOf(rows, "Q1 previous points", ...POINTS, "previous_total", "changed")).toEqual([
      "1|0|1|1|1|true",
      "0|0|0|0|0|false",
      "0|1|0|1|0|true",
    ]);
    const changes =
      "2 of 3 rows changed:\n  Al (row 2): total 1 → 1, Q1 1 → 0, Q2 0 → 1\n  Cy (row 4): total 0 → 1, Q1 0 → 1\n";
    expect([status, stderr]).toEqual([1, containing(changes)]);
  });

  test("a question that was removed keeps its columns, and changes the total", async () => {
    const files = {
      "paper.yaml": "questions: [{name: Q1, column: A, answer: x}]",
      a: `${HEADER}\nAl;x;y;1;;;1;;;2;2\n`,
    };
    expect(await setUpPaper(files).markPaper("a", "--fail-on-change")).toMatchObject({
      status: 1,
      rows: [{ "Q2 points": "1", total: "1", previous_total: "2", changed: "true" }],
    });
  });

  test("--only-unmarked keeps typed points, marks each missing one, and adds up the total again", async () => {
    const a = `${HEADER}\nAl;z;y;0,5;Generous;;;;timed out;;2\nBo;raise;;0,25;;boom;0;;;9;2\nCy;;;1;;;;;;;2\nDi;;;;;;;;;;2\n`;
    const { status, rows } = await setUpPaper({ "paper.yaml": paper("x", "y"), a }).markPaper(
      "a",
      "--only-unmarked",
    );
    expect([status, ...cellsOf(rows, ...POINTS, "Q1 feedback", "Q1 error", "Q2 error")]).toEqual([
      0,
      "0.5|1|1.5|Generous||",
      "0.25|0|0.25|||",
      "1|0|1|||",
      "|||||",
    ]);
  });

  test.each(["1.5", "-1", "half", "1/2"])("--only-unmarked refuses the typed points %s", async (points) => {
    const { markPaper } = setUpPaper({
      "paper.yaml": paper("x", "y"),
      a: `${HEADER}\nAl;x;y;1;;;${points};;;;2\n`,
    });
    expect(await markPaper("a", "--only-unmarked")).toMatchObject({
      status: 2,
      stderr: containing(`row 2 has "${points}" in "Q2 points"; expected a number from 0 to 1`),
    });
  });
});

test.each([
  [
    "a missing column",
    { a: "Email address,Response 1,Right answer 1\na,1,1\n" },
    [],
    '"Response 2" for paper.yaml:9',
  ],
  [
    "a missing answer",
    { a: "Email address,Response 1,Response 2,answer\na,1,1,1\n" },
    [],
    "no answers for Q1 (paper.yaml:4)",
  ],
  ["a row without a student", { a: `${CLASS},9,1,1,1,1,1\n` }, [], 'row 5 has no "Email address"'],
  [
    "a missing handler",
    { "paper.yaml": `${PAPER}    handler: gone.py` },
    [],
    'paper.yaml:11: "handler" is "gone.py"',
  ],
  [
    "params that break the schema",
    {
      "paper.yaml": `${PAPER}    params:\n      atol: 1\n      rtol: big`,
      "params.schema.json": '{"properties":{"rtol":{"type":"number"}}}',
    },
    [],
    "paper.yaml:13: the params are invalid",
  ],
  ["--answer", {}, ["--answer", "1"], "--answer cannot be used with --questions"],
  ["a report that is not a page", {}, ["--report", "paper.yaml"], "expected an .html file"],
  ["--fail-on-change without marks", {}, ["--fail-on-change"], "no earlier marks"],
])("%s is an error before anything is marked", async (_, files, flags, message) => {
  const run = await setUpPaper({ "paper.yaml": PAPER, a: CLASS, ...files }).markPaper("a", ...flags);
  expect(run).toMatchObject({ status: 2, stdout: "", stderr: containing(message) });
});

test("the error for several response columns prints a questions file that works", async () => {
  const { mark, markPaper, write } = setUpPaper({
    a: "Response 1,Right answer 1,Response 2,Right answer 2\n1,1,2,3\n",
  });
  const { status, stderr } = await mark("a");
  write("paper.yaml", stderr.split("\n\n")[1]);
  expect([status, ...cellsOf((await markPaper("a")).rows, ...POINTS)]).toEqual([2, "1|0|1"]);
});

test("a translated Moodle export is recognised for every question", async () => {
  const paper =
    "questions: [{column: Antwort 1, answer_column: Richtige Antwort 1}, {column: Antwort 2, answer: -2}]";
  const a = "Antwort 1,Richtige Antwort 1,Antwort 2\n'-1,'-1,'-2\n-,1,-\n1,-,-\n";
  const { rows } = await setUpPaper({ "paper.yaml": paper, a }).markPaper("a");
  expect(rows).toMatchObject([
    { total: "2" },
    { total: "", "Antwort 2 feedback": "" },
    { total: "", "Antwort 1 error": containing("the answer is empty") },
  ]);
});

test.skipIf(process.platform === "win32").each([
  ["SIGINT", 130],
  ["SIGTERM", 143],
  ["SIGHUP", 129],
])("%s saves a partial file, and prints the command that continues", async (signal, status) => {
  const files = {
    "paper.yaml": PAPER,
    a: `${CLASS}di@x,9,1,1,hang,1,1\ned@x,9,1,1,1,1,1\n`,
    "b.partial.csv": "older",
  };
  const { start, read } = setUpPaper(files);
  const { child, waitForOutput, ended } = start(
    "a",
    "--questions",
    "paper.yaml",
    "--charset",
    "utf-8",
    "-o",
    "b.csv",
  );
  await waitForOutput(/hanging/);
  child.kill(signal);
  const run = await ended;
  expect([run.status, read("b.partial.csv")]).toEqual([status, "older"]);
  expect(run.stderr).toContain("Wrote 3 of 5 rows to b.partial-2.csv");
  const [, command] = /^ {2}shimmy mark (.*)$/m.exec(run.stderr);
  expect((await start(...command.split(" "), "--env", "PATIENT=1").ended).status).toBe(0);
  expect(read("b.csv")).toMatch(/\r\ndi@x,.*,2,3\r\ned@x,.*,2,3\r\n$/);
});

test("--report describes the run, and an earlier report outlives a run with no marks", async () => {
  const { markPaper, mark, read } = setUpPaper({ "paper.yaml": PAPER, a: `${CLASS}di@x,9,raise,1,1,1,1\n` });
  expect((await markPaper("a", "--report", "a.html")).stderr).toContain("\nWrote a.html\n");
  const page = read("a.html");
  for (const text of ["<svg", "Q2", "4/3", "di@x", "boom"]) expect(page).toContain(text);
  const failed = await mark(
    "a",
    "--response-column",
    "Response 3",
    "--answer",
    "raise",
    "--report",
    "a.html",
  );
  expect([failed.status, read("a.html")]).toEqual([1, page]);
});
