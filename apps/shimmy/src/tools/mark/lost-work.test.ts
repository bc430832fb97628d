import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { startNode } from "@shimmy/tooling/testing";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { markContent, setUpMarking } from "../../../test/mark.ts";
import { BUNDLE } from "../../../test/serve.ts";

const containing = (text) => expect.stringContaining(text);

test.each([
  ["cannot start", 'import "./missing.mjs";'],
  ["fails on every row", "export default () => missing;"],
])("an existing output is left alone if the function %s", async (_, source) => {
  const files = { "a.csv": "response,answer\n1,1\n2,2\n", "b.xlsx": "earlier", "evaluation.mjs": source };
  const { folder } = setUpMarking(files);
  const run = await startNode([BUNDLE, "mark", "a.csv", "-n", "1", "-o", "b.xlsx"], { cwd: folder }).ended;
  expect(run).toMatchObject({ status: 1, stderr: containing("b.xlsx was left as it was") });
  expect(readFileSync(join(folder, "b.xlsx"), "utf8")).toBe("earlier");
  expect(readdirSync(folder)).toEqual(Object.keys(files));
});

test("a cell that is too long for a workbook is cut, and is never marked again", async () => {
  const [tooLong, longest] = ["😀".repeat(16_384), "x".repeat(32_767)];
  const content = `response,answer\n${tooLong},${tooLong}\n1,${tooLong}\n${longest},${longest}\n`;
  const { mark } = setUpMarking({ a: content });
  expect(await mark("a", "-o", "b.xlsx")).toMatchObject({ status: 0, stderr: containing("were cut") });
  const rows = parse((await mark("b.xlsx")).stdout, { columns: true });
  expect(rows).toMatchObject([
    { previous_is_correct: "true", is_correct: "", error: containing("the response was cut") },
    { previous_is_correct: "false", is_correct: "", error: containing("the answer was cut") },
    { is_correct: "true" },
  ]);
  expect(rows[0].response).toMatch(/^(😀)+… \[cut by shimmy/u);
  expect(rows[0].response.length).toBeLessThanOrEqual(32_767);
});

test.each([
  ["Response 1", "Response 2"],
  ["Q1b", "Q1a"],
])("the marks for %s are not replaced by marking %s in the output", async (first, second) => {
  const { mark } = setUpMarking({ a: `${first},${second},answer\n1,2,1\n` });
  await mark("a", "--response-column", first, "-o", "b.xlsx");
  const [row] = parse((await mark("b.xlsx", "--response-column", second)).stdout, { columns: true });
  expect(row).toMatchObject({ original_is_correct: "true", is_correct: "false" });
  expect(row.changed).toBeUndefined();
  const { stdout, stderr } = await mark("b.xlsx", "--response-column", first, "--fail-on-change");
  expect([stdout, stderr]).toEqual([
    containing("answer,is_correct,feedback,matched_case,error,previous_is_correct,changed\n"),
    containing("No changes among 1"),
  ]);
});

test.each([
  ["a line of commas", () => `response,answer\n1,1\n${",".repeat(1e6)}\n`, "row 3 has more than 16384 cells"],
  [
    "a row with very many keys",
    () => `[{"response":1,"answer":1},{${Array.from({ length: 200_000 }, (_, key) => `"k${key}":1`)}}]`,
    "more than 16384 different keys",
  ],
])("%s is refused", async (_, createContent, message) => {
  expect(await markContent(createContent())).toMatchObject({ status: 2, stderr: containing(message) });
});

test("a huge row in a JSON array is refused within a small heap", async () => {
  const { folder } = setUpMarking({ "a.json": `[{"response":"${"x".repeat(9e6)}"}]` });
  const args = [
    "--max-old-space-size=64",
    BUNDLE,
    "mark",
    "a.json",
    "--max-message-size",
    "8MB",
    "--",
    "unused",
  ];
  const run = await startNode(args, { cwd: folder }).ended;
  expect(run).toMatchObject({ status: 2, stderr: containing("row 1 is larger than") });
});

test.skipIf(process.platform === "win32")(
  "stdin with a TMPDIR that does not exist gives a message",
  async () => {
    const { folder } = setUpMarking({});
    const { child, ended } = startNode([BUNDLE, "mark", "-", "--", "unused"], {
      env: { TMPDIR: join(folder, "missing") },
    });
    child.stdin.end();
    expect(await ended).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/^shimmy: .*set TMPDIR.*\n$/),
    });
  },
);
