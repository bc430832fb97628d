import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { serveHandler } from "../../../test/handlers.ts";
import { cellsOf, setUpPaper } from "../../../test/paper.ts";
import { startStandIn } from "../../../test/stand-in.ts";
import { describeFeedbackChange } from "./feedback-change.ts";
import { cellFromJson } from "./input/json.ts";

const HANDLER = `export default (response, answer) => {
  if (response === "raise" || answer === "raise") throw new Error("boom");
  const partial_credit = { half: 0.5, percent: 50, text: "0.5" }[response];
  return { is_correct: response === answer, feedback: { got: [response, answer] }, partial_credit };
};`;
const failedCase = { cases: [{ answer: "raise", feedback: "", mark: 1 }] };
const REQUESTS = [
  ["é", "é"],
  ["", ""],
  [" ", "-"],
  ["#REF!", "'-3"],
  ["response", "answer"],
  [{ a: [1] }, 2],
  ["a", null],
  ["raise", "a"],
  ["half", "a"],
  ["percent", "a"],
  ["text", "a"],
  ["b", "a", failedCase],
  ["b", "a", { cases: [{ answer: "b", feedback: "Case", mark: 0.25 }] }],
];

const jsonLines = (text) =>
  text
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));

async function record() {
  const shimmy = await serveHandler({ "evaluation.mjs": HANDLER }, [
    "--record",
    "r.jsonl",
    "--allow-null-answer",
  ]);
  for (const [response, answer, params] of REQUESTS) await shimmy.mark(response, answer, params);
  await shimmy.stop();
  const text = readFileSync(join(shimmy.cwd, "r.jsonl"), "utf8");
  return { ...setUpPaper({ "evaluation.mjs": HANDLER, "r.jsonl": text }), recorded: jsonLines(text) };
}

test("an unchanged function replays any record with no change, and so does the replay's output", async () => {
  const { mark, read, folder, recorded } = await record();
  // A crash has cut one line in the middle of a character, and then another.
  const cut = Buffer.from('{"time":"","response":"é').subarray(0, -1);
  appendFileSync(join(folder, "r.jsonl"), Buffer.concat([cut, Buffer.from("\n"), cut]));
  const strict = ["--fail-on-change", "--compare", "feedback"];
  const { status, stderr } = await mark("r.jsonl", ...strict, "-o", "out.jsonl");
  expect(stderr).toContain("line 14 and 1 more are cut off");
  expect(stderr).toContain("No changes among 10 earlier marks.");
  expect(stderr).toContain(`Function version: ${recorded[0].function_version}`);
  expect(status).toBe(0);
  const values = ({ response, answer, params, function_version }) => ({
    response,
    answer,
    params,
    function_version,
  });
  expect(jsonLines(read("out.jsonl")).map(values)).toEqual(recorded.map(values));
  expect(await mark("out.jsonl", ...strict)).toMatchObject({ status: 0 });
});

test("a line of a record that is malformed, but not cut off, is a failure", async () => {
  const { mark, read, write } = await record();
  write("r.jsonl", read("r.jsonl").replace("}\n", ",}\n"));
  expect(await mark("r.jsonl")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("not a JSON object"),
  });
});

test("a changed function reports exactly the rows that differ, with both versions", async () => {
  const { mark, write, recorded } = await record();
  write(
    "evaluation.mjs",
    HANDLER.replace("half: 0.5, percent: 50", "half: 0.6, percent: 0.5").replace(
      "response === answer,",
      "response === answer && response !== '',",
    ),
  );
  const { status, stdout, stderr } = await mark("r.jsonl", "--fail-on-change", "--function-version", "v2");
  const rows = jsonLines(stdout);
  expect(rows.filter(({ changed }) => changed).map(({ response }) => response)).toEqual([
    "",
    "half",
    "percent",
  ]);
  expect(rows[0]).toMatchObject({
    function_version: "v2",
    previous_function_version: recorded[0].function_version,
  });
  expect(stderr).toContain("credit 0.5 → credit 0.6");
  expect(status).toBe(1);
});

test("the summary counts the rows that now fail, and those that no longer do", async () => {
  const { mark, write } = await record();
  write("evaluation.mjs", HANDLER.replace('response === "raise"', 'response === "half"'));
  const { status, stderr } = await mark("r.jsonl");
  expect(stderr).toContain("1 response had a mark and now failed, and 1 had none and now got one.");
  expect(status).toBe(1);
});

const ECHO =
  "export default (response, answer) => ({ is_correct: response === answer, feedback: response === answer ? 'Yes' : 'No' });";
const CLASS = { "class.csv": "response,answer\na,a\nb,a\nc,a\n", "evaluation.mjs": ECHO };

test("--compare feedback counts changed feedback, and groups each pair of texts", async () => {
  const { mark, write } = setUpPaper(CLASS);
  expect(await mark("class.csv", "--compare", "feedback")).toMatchObject({ status: 2 });
  await mark("class.csv", "-o", "marks.xlsx");
  write("evaluation.mjs", ECHO.replace("No", "Try again"));
  expect(await mark("marks.xlsx", "--fail-on-change")).toMatchObject({ status: 0 });
  const { status, rows, stderr } = await mark("marks.xlsx", "--fail-on-change", "--compare", "feedback");
  expect(cellsOf(rows, "previous_feedback", "changed")).toEqual(["Yes|false", "No|true", "No|true"]);
  expect(stderr).toContain('Changed feedback:\n  2  "No" → "Try again" (rows 3, 4)\n');
  expect(status).toBe(1);
});

test("--compare feedback works on each question of a paper", async () => {
  const { markPaper, write } = setUpPaper({
    ...CLASS,
    "paper.yaml": "questions: [{name: Q, column: response}]",
  });
  await markPaper("class.csv", "-o", "marks.csv");
  write("evaluation.mjs", ECHO.replace("Yes", "Good"));
  const { rows, stderr } = await markPaper("marks.csv", "--compare", "feedback");
  expect(cellsOf(rows, "Q previous feedback", "changed")).toEqual(["Yes|true", "No|false", "No|false"]);
  expect(stderr).toContain("row 2: total 1 → 1, Q feedback");
});

test("a change of feedback includes the matched case, and shows where long texts differ", () => {
  const [zero, one] = [cellFromJson("0"), cellFromJson("1")];
  expect(describeFeedbackChange({ matchedCase: zero }, { matchedCase: one })).toBe("matched case 0 → 1");
  expect(describeFeedbackChange({ matchedCase: null }, { matchedCase: zero })).toBe("matched case none → 0");
  expect(
    describeFeedbackChange(
      { feedback: cellFromJson("[2.0]") },
      { feedback: cellFromJson("[2]"), matchedCase: one },
    ),
  ).toBeUndefined();
  const long = (end) => ({ feedback: { text: "x".repeat(500) + end } });
  expect(describeFeedbackChange(long("old"), long("new"))).toMatch(/^"…x{30}old" → "…x{30}new"$/);
});

test("--url gives the same output as a local run", async () => {
  const { url } = await serveHandler({ "evaluation.mjs": ECHO });
  const { mark, markPaper } = setUpPaper({
    ...CLASS,
    "paper.yaml": "questions: [{column: response, handler: evaluation.mjs}]",
  });
  const [local, remote] = [await mark("class.csv"), await mark("class.csv", "--url", url)];
  expect(remote).toMatchObject({ status: 0, stdout: local.stdout });
  expect(await markPaper("class.csv", "--url", url)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/paper.yaml:1.*"handler" cannot be used with --url/),
  });
});

test.each([0, 1])(
  "a key that stops working after %i replies ends the run, and keeps any marks",
  async (count) => {
    const { url, requests } = await startStandIn((_, response, number) =>
      number > count ? response.writeHead(403).end() : { result: { is_correct: true } },
    );
    const { mark, folder } = setUpPaper(CLASS);
    const { status, stderr } = await mark("class.csv", "--url", url, "-o", "marks.csv");
    expect(stderr.match(/status 403/g)).toHaveLength(1);
    const exists = ["marks.csv", "marks.partial.csv"].map((name) => existsSync(join(folder, name)));
    expect([status, requests.length, exists]).toEqual([1, count + 1, [false, count > 0]]);
  },
);

test("--repeat leaves a response unmarked if its marks differ", async () => {
  const varying = "let calls = 0; export default (response) => response === 'a' || ++calls % 2 === 0;";
  const { mark } = setUpPaper({ ...CLASS, "evaluation.mjs": varying });
  const { status, rows } = await mark("class.csv", "--repeat", "3");
  const error = "the marks differ between 3 evaluations: incorrect 2 times, correct 1 time";
  expect(cellsOf(rows, "is_correct", "error")).toEqual(["true|", `|${error}`, `|${error}`]);
  expect(status).toBe(1);
});
