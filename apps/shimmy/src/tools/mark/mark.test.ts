// The evaluation function that `setUpMarking` provides checks whether the response equals the answer, and
// returns the request as its feedback. The responses "crash", "hang" and "invalid" make it misbehave.
import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { LOOPBACK_FLAGS, startNode } from "@shimmy/tooling/testing";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { setUpMarking, sheetRow, workbook } from "../../../test/mark.ts";
import { BUNDLE } from "../../../test/serve.ts";

const parseCsv = (csv) => parse(csv, { columns: true });
/** yargs parses the command line. The other libraries read or write spreadsheets. */
const LIBRARIES = ["yargs", "csv-parse", "csv-stringify", "fflate", "saxen", "write-excel-file"];
/**
 * The responses of a class of students. The header is row 1, and row 3 is blank. Zoë's cells look like
 * formulas, so CSV output prefixes them with an apostrophe to keep a spreadsheet from calculating them.
 */
const CLASS_CSV = "name,response,answer\nZoë,=1+1,=1+1\n\nAl,-9.81,9.81\nBo,,1\nCy,-9.81,9.81\n";

test("writes the marked rows to stdout, and a summary to stderr", async () => {
  const { status, stdout, stderr } = await setUpMarking({ "a.csv": CLASS_CSV }).mark("a.csv");
  expect(stdout.split("\n")[0]).toBe("name,response,answer,is_correct,feedback,matched_case,error");
  expect(parseCsv(stdout)).toMatchObject([
    { name: "Zoë", response: "'=1+1", is_correct: "true" },
    { name: "Al", response: "-9.81", is_correct: "false" },
    { name: "Bo", is_correct: "", error: "the response is empty" },
    { name: "Cy", is_correct: "false" },
  ]);
  expect([status, ...stderr.split("\n")]).toEqual([
    0,
    "4 rows: 1 correct, 2 incorrect, 1 unmarked",
    "",
    "Unmarked:",
    "  1  the response is empty (row 5)",
    "",
    "Most common wrong responses:",
    '  2  "-9.81" (answer "9.81")',
    "",
  ]);
});

test("rows from stdin stay in order, and a row that fails does not affect the others", async () => {
  // The function waits for `params.ms`. Every seventh row is slow, so the two workers finish out of order.
  const validRows = Array.from(
    { length: 30 },
    (_, index) => `${index};${index};{"ms":${index % 7 ? 0 : 20}}`,
  );
  const { child, ended } = setUpMarking({}).start("-", "-n", "2");
  const header = "response;answer;params";
  // Three rows fail: a crash, a missing answer and invalid params. The repeated header is skipped.
  child.stdin.end([header, "crash;1;", "1;;", "1;1;{oops", header, ...validRows].join("\n"));
  const { status, stdout } = await ended;
  // A marked row is represented by its response, and a failed row by its empty `is_correct` cell.
  expect([status, ...parseCsv(stdout).map((row) => row.is_correct && row.response)]).toEqual([
    1,
    ...["", "", ""],
    ...validRows.map((_, index) => String(index)),
  ]);
});

// Each entry has the input file's content, the extra flags, and the request that the function must receive.
test.each([
  [
    'response,answer,params\n2.0,,"{""b"":2.0}"',
    [],
    '{"response":"2.0","answer":"7","params":{"a":1.0,"b":2.0}}',
  ],
  ["response\n[2.0]", ["--values", "json"], '{"response":[2.0],"answer":7,"params":{"a":1.0,"b":1}}'],
  [
    '{"response":2.0,"answer":"1","params":{"a":0}}',
    [],
    '{"response":2.0,"answer":"1","params":{"a":0,"b":1}}',
  ],
])(
  "the file %j with the flags %j is sent with its numbers as written and its params merged over --params",
  async (content, args, sent) => {
    const { folder, mark } = setUpMarking({ a: content });
    await mark("a", "--answer", "7", "--params", '{"a":1.0,"b":1}', "-o", "b.jsonl", ...args);
    expect(JSON.parse(readFileSync(join(folder, "b.jsonl"), "utf8")).feedback).toBe(sent);
  },
);

test.each(["csv", "xlsx", "jsonl"])("marking .%s output again shows the changed marks", async (format) => {
  const { mark } = setUpMarking({ "a.csv": CLASS_CSV });
  await mark("a.csv", "-o", `b.${format}`);
  const unchangedRun = await mark(`b.${format}`, "--fail-on-change", "-o", "c.csv");
  // Only three rows are compared, because Bo's row has no mark.
  expect(unchangedRun).toMatchObject({ status: 0, stderr: expect.stringContaining("No changes among 3") });
  // A case is an alternative answer. This one makes the response -9.81 correct.
  const params = '{"cases":[{"answer":"-9.81","feedback":"Sign","mark":1}]}';
  const { status, stdout, stderr } = await mark("c.csv", "--fail-on-change", "--params", params);
  // The earlier output omits the blank row, so Al and Cy are now in rows 3 and 5.
  expect([status, stderr]).toEqual([1, expect.stringContaining("2  incorrect → correct (rows 3, 5)")]);
  expect(stdout).toMatch(
    /^name,response,answer,is_correct,feedback,matched_case,error,previous_is_correct,changed\n/,
  );
  expect(stdout).toContain("\nZoë,'=1+1,'=1+1,true,");
  expect(stdout).toContain("\nAl,-9.81,9.81,true,Sign,0,,false,true\n");
});

test("--fail-on-change fails if an earlier mark cannot be compared", async () => {
  const { mark } = setUpMarking({ "a.csv": "response,answer,grade\n1,1,1.00\n1,2,Incorrect\n1,1,Partly\n" });
  const { status, stdout, stderr } = await mark("a.csv", "--previous-column", "grade", "--fail-on-change");
  expect(parseCsv(stdout).map((row) => row.changed)).toEqual(["false", "false", ""]);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/Not compared:\n.*\(row 4\)/)]);
});

test("a response that a spreadsheet turned into a date gets no mark, even when the output is marked again", async () => {
  // A spreadsheet can turn the text 3/4 into 4 March 2024. It stores that date as the day number 45355, and
  // `s="1"` gives the cell a date format.
  const sheet = sheetRow("response", "answer") + sheetRow('<c s="1"><v>45355</v></c>', "3/4");
  const { mark } = setUpMarking({ "a.xlsx": workbook({ A: sheet }) });
  expect((await mark("a.xlsx", "-o", "b.xlsx")).status).toBe(1);
  expect(parseCsv((await mark("b.xlsx")).stdout)).toMatchObject([
    {
      is_correct: "",
      error: expect.stringMatching(/response was turned into a date.*clear the row's error/),
    },
  ]);
});

test("an invalid result from the function gives no mark, and is quoted in the error column", async () => {
  const { status, stdout } = await setUpMarking({ "a.csv": "response,answer\ninvalid,1\n" }).mark("a.csv");
  expect([status, parseCsv(stdout)]).toMatchObject([
    1,
    [{ is_correct: "", error: expect.stringMatching(/result is invalid.*The function returned "yes"/) }],
  ]);
});

test("if the function throws on several rows, only the first traceback is printed", async () => {
  const { folder } = setUpMarking({
    "a.csv": "response,answer\n1,1\n2,2\n",
    // `missing` is not declared, so every call throws a ReferenceError.
    "evaluation.mjs": "export default () => missing;",
  });
  const { status, stderr } = await startNode([BUNDLE, "mark", "a.csv", "-n", "1"], { cwd: folder }).ended;
  expect([status, stderr.match(/failed on row \d|evaluation\.mjs:1/g)]).toEqual([
    1,
    ["failed on row 2", "evaluation.mjs:1"],
  ]);
});

test("a dash in a Moodle quiz export counts as an empty response, not as a failure", async () => {
  const { mark } = setUpMarking({ "a.csv": "Surname,Response 1,Right answer 1\nAl,-,2\nBo,2,2\n" });
  const { status, stdout } = await mark("a.csv");
  expect([status, ...parseCsv(stdout).map((row) => row.is_correct)]).toEqual([0, "", "true"]);
});

test("JSON input gives JSON Lines on stdout, with an unmarked row in place of an invalid line", async () => {
  // The id is too large for a double, and must be copied to the output without rounding.
  const lines = '{"id":12345678901234567890,"response":1,"answer":1}\n\noops\n{"response":2,"answer":1}\n';
  const { status, stdout, stderr } = await setUpMarking({ "a.jsonl": lines }).mark("a.jsonl");
  expect(stdout).toMatch(/^\{"id":12345678901234567890,/);
  const marks = stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line).is_correct);
  expect([status, marks, stderr]).toEqual([1, [true, null, false], expect.stringContaining("oops (row 3)")]);
});

test("a CSV output file starts with the byte-order mark that Excel needs", async () => {
  const { folder, mark } = setUpMarking({ "a.csv": CLASS_CSV });
  await mark("a.csv", "-o", "b.csv");
  expect(readFileSync(join(folder, "b.csv"), "utf8")).toMatch(/^\ufeffname,.*\r\nZoë,'=1\+1,/);
});

test("an interrupted run leaves the earlier output as it was", async () => {
  const { folder, start } = setUpMarking({ "a.csv": "response,answer\n1,1\nhang,1\n", "b.csv": "earlier" });
  const { child, waitForOutput, ended } = start("a.csv", "-o", "b.csv");
  await waitForOutput(/hanging/);
  child.kill("SIGINT");
  // By convention, the exit status is 128 plus the signal's number, which is 2 for SIGINT.
  expect((await ended).status).toBe(130);
  expect([readdirSync(folder), readFileSync(join(folder, "b.csv"), "utf8")]).toEqual([
    ["a.csv", "b.csv", "b.partial.csv"],
    "earlier",
  ]);
});

test.each([
  // link.csv is a symbolic link to the input file.
  [["-o", "link.csv"], "never overwritten"],
  [["-o", "b.pdf"], "expected a .csv"],
  [["-o", "none/b.csv"], "folder does not exist"],
  [["--params", "[]"], "expected a JSON object"],
  [["--answer", ""], "--answer is empty"],
  [["--sheet", "A"], "--sheet does not apply"],
  [["--charset", "klingon"], "is unknown"],
])("mark %j is a usage error, and leaves the input unchanged", async (args, message) => {
  const { folder, mark } = setUpMarking({ "a.csv": CLASS_CSV });
  symlinkSync("a.csv", join(folder, "link.csv"));
  expect(await mark("a.csv", ...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  expect(readFileSync(join(folder, "a.csv"), "utf8")).toBe(CLASS_CSV);
});

test("mark loads the spreadsheet libraries, and serve does not", async () => {
  // The bundler wraps each module in a function that is named after the module's path. That function runs on
  // the first import. V8's coverage lists the functions that ran, so it shows which libraries were loaded.
  async function librariesLoadedBy(args) {
    const { folder } = setUpMarking({ "a.csv": CLASS_CSV, "evaluation.mjs": "export default () => true;" });
    const coverage = join(folder, "coverage");
    const shimmy = startNode([BUNDLE, ...args], { cwd: folder, env: { NODE_V8_COVERAGE: coverage } });
    if (args[0] === "serve") await shimmy.waitForOutput(/listening on/).then(() => shimmy.stop());
    await shimmy.ended;
    const names = readdirSync(coverage)
      .flatMap((file) => JSON.parse(readFileSync(join(coverage, file), "utf8")).result)
      .flatMap(({ functions }) => functions)
      .filter(({ ranges }) => ranges[0].count > 0)
      .map(({ functionName }) => functionName)
      .join();
    return LIBRARIES.filter((library) => names.includes(`/${library}/`));
  }
  expect(await librariesLoadedBy(["mark", "a.csv"])).toEqual(LIBRARIES);
  expect(await librariesLoadedBy(["serve", ...LOOPBACK_FLAGS])).toEqual(["yargs"]);
});

// The last two files count as JSON Lines, although one is named .csv and the other starts with an array. So
// `shimmy invoke` sends their requests to the function.
test.each([
  ["a.csv", CLASS_CSV, true],
  ["a.xlsx", workbook({ A: "" }), true],
  ["a.json", '[\n  {\n    "response": 1\n  }\n]\n', true],
  ["a.json", '[[{"response1":"1"}]]', true],
  ["a.csv", '{"response":1,"answer":1}\n', false],
  ["a.jsonl", '[{}]\n{"response":1,"answer":1}\n', false],
])(
  "shimmy invoke suggests shimmy mark only for a spreadsheet or a JSON array: %s (%#)",
  async (name, content, suggestsMark) => {
    const file = join(setUpMarking({ [name]: content }).folder, name);
    const program = join(import.meta.dirname, "../../../test/agreeable-function.mjs");
    const { stdout, stderr } = await startNode([BUNDLE, "invoke", file, "--", process.execPath, program])
      .ended;
    expect([stderr.includes("shimmy mark"), stdout.includes("is_correct")]).toEqual([
      suggestsMark,
      !suggestsMark,
    ]);
  },
);

test('another header gets no mark, even if the response column is named "answer"', async () => {
  const { mark } = setUpMarking({ "a.csv": "id,answer\n1,42\nnumber,answer\n" });
  const { stdout } = await mark("a.csv", "--response-column", "answer", "--answer", "42");
  expect(parseCsv(stdout)).toMatchObject([
    { is_correct: "true" },
    { is_correct: "", error: "the row repeats the header" },
  ]);
});
