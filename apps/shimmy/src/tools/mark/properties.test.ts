// These tests run the whole command in this process, on real files. Only the evaluation function, the stop
// signals and the terminal are replaced, so that hundreds of runs take seconds and stop at an exact call.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ShimmyError } from "@shimmy/protocol";
import { skipInQuickRun, temporaryFolder } from "@shimmy/tooling/testing";
import { stringify } from "csv-stringify/sync";
import * as fc from "fast-check";
import { strFromU8, unzipSync } from "fflate";
import { expect, test, vi } from "vitest";
import { sheetRow, workbook } from "../../../test/mark.ts";
import { bindArguments } from "../../cli/bind-arguments.ts";
import { parseCommandLine } from "../../cli/parser.ts";
import { markCommand } from "../../commands/mark.ts";
import { splitObject } from "./json-object.ts";

const current = vi.hoisted(() => ({ send: undefined, signals: undefined, lines: [] }));
vi.mock("../local-client.ts", () => ({
  startLocalClient: async () => ({ send: current.send, started: async () => true, close: async () => {} }),
}));
vi.mock("../../runtime/stop-signals.ts", async (original) => ({
  ...(await original()),
  listenForStopSignals: () => current.signals,
}));
vi.mock("../../runtime/v8-flags.ts", () => ({ keepHeapSmall() {} }));
vi.mock("../terminal.ts", () => ({
  Terminal: class {
    printLine = (line) => current.lines.push(line);
    createEventPrinter() {}
    showProgress() {}
    flush() {}
  },
}));

/** The result depends on the exact text of the request, so any change to a value or its type shows. */
function reply(body, version) {
  // Credit for a cell that looks like an error value would suggest that a spreadsheet has damaged it since.
  if (body.includes("#N/A")) return { body: Buffer.from('{"result":{"is_correct":false}}') };
  const hash = [...body].reduce((sum, byte) => (sum * 31 + byte) % 1009, version);
  if (hash % 11 === 0) return { error: new ShimmyError("FUNCTION_ERROR", `=failed ${hash}`) };
  const result = {
    is_correct: hash % 3 === 0,
    partial_credit: [undefined, 0, 1 / 3, 0.00005, 1, 0.1, 50][hash % 7],
    feedback: [undefined, "", `-${hash},\r\n"${body.length}"`, "007"][hash % 4],
    matched_case: hash % 5 === 0 ? 1 : undefined,
  };
  return { body: Buffer.from(JSON.stringify({ result })) };
}

/** Runs the command. A stop signal arrives during the call with the number `stopAt`, counted from 0. */
async function mark(commandLine, { version = 0, stopAt = -1 } = {}) {
  let stop = (_) => {};
  let calls = 0;
  current.lines = [];
  current.signals = { first: new Promise((resolve) => (stop = resolve)), second: new Promise(() => {}) };
  current.send = async ({ body }) => {
    const call = calls++;
    // Replies arrive out of order.
    for (let turn = 0; turn < call % 3; turn++) await new Promise(setImmediate);
    if (call !== stopAt) return reply(body, version);
    stop("SIGINT");
    return new Promise(() => {});
  };
  const { command, positionalArgs, flags } = parseCommandLine(commandLine, [markCommand]);
  const status = await command.run({ args: bindArguments(command, positionalArgs, flags), flags });
  return { status, calls, stderr: current.lines.join("\n") };
}

const RUNS = 40;
const DATE = "3/4 as a date";
const TEXTS = [
  "1",
  "2.50",
  "[1,2]",
  "",
  " ",
  "-",
  "-3",
  "-x",
  "'-x",
  "=1+1",
  'a,b;\n"c"',
  "é",
  "#N/A",
  "TRUE",
  DATE,
];
const cell = fc.oneof(
  { weight: 40, arbitrary: fc.constantFrom(...TEXTS) },
  { weight: 1, arbitrary: fc.constant("x".repeat(33_000)) },
);
const isTooLong = (text) => text.length > 32_767;
const hasType = (text) => /^(2.50|\[.*)$/.test(text);
const HEADER = ["name", "total", "Response 1", "Right answer 1", "Response 2", "Right answer 2"];

/** In a workbook and in JSON, some cells are numbers, and `DATE` is one that cannot be marked. */
const WRITE_INPUT = {
  csv: (rows) => stringify([HEADER, ...rows]),
  xlsx(rows) {
    // With a long cell, a partial file is JSON Lines, in which a workbook's numbers are text.
    const number = rows.flat().some(isTooLong) ? "-3" : "<c><v>-3</v></c>";
    const special = { [DATE]: '<c s="1"><v>45355</v></c>', "-3": number };
    return workbook({
      A: [HEADER, ...rows].map((row) => sheetRow(...row.map((text) => special[text] ?? text))).join(""),
    });
  },
  jsonl(rows) {
    const toJson = (text) => (hasType(text) ? text : JSON.stringify(text));
    return rows.map((row) => `{${row.map((text, at) => `"${HEADER[at]}":${toJson(text)}`)}}`).join("\n");
  },
};

const scenario = fc.record({
  rows: fc.array(fc.tuple(fc.constantFrom("Al", "Bo", "=Cy"), cell, cell, cell, cell, cell), {
    minLength: 1,
    maxLength: 12,
  }),
  input: fc.constantFrom("csv", "xlsx", "jsonl"),
  output: fc.constantFrom("csv", "tsv", "xlsx", "jsonl"),
  kind: fc.constantFrom("single", "credit", "paper", "attempts"),
  values: fc.constantFrom("text", "text", "json"),
});

/** Writes the scenario's files. The returned `run` marks one file in the folder into another. */
function setUp(folder, { rows, input, kind, values }) {
  for (const name of readdirSync(folder)) rmSync(join(folder, name));
  const path = (name) => join(folder, name);
  // This cell would have two reasons to be unmarked, and the one that is reported depends on the format.
  const withOneFault = (text, _, row) =>
    text === "#N/A" && (values === "json" || /^[ -]?$/.test(row[3])) ? "N/A" : text;
  writeFileSync(path(`class.${input}`), WRITE_INPUT[input](rows.map((row) => row.map(withOneFault))));
  writeFileSync(
    path("paper.yaml"),
    `${kind === "attempts" ? "student: name\nattempts: best\n" : ""}questions:
      - {name: Q1, column: Response 1, points: 0.7, values: ${values}}
      - {column: Response 2, answer: 2.50, points: 3}`,
  );
  const single = ["--response-column", "Response 1", "--values", values];
  const flags = { single, credit: [...single, "--field", "partial_credit"] }[kind] ?? [
    "--questions",
    path("paper.yaml"),
  ];
  const run = (from, to, extraFlags = [], options = {}) =>
    mark(["mark", path(from), "-o", path(to), ...flags, ...extraFlags, "-n", "1", "--", "unused"], options);
  function read(name) {
    const bytes = readFileSync(path(name));
    // The order of an object's keys does not matter.
    if (name.endsWith(".jsonl"))
      return bytes
        .toString()
        .trim()
        .split("\n")
        .map((line) => [...splitObject(line)].sort());
    if (!name.endsWith(".xlsx")) return bytes.toString();
    return Object.values(unzipSync(bytes)).flatMap((part) => strFromU8(part).split(/(?=<row|<si>)/));
  }
  return { run, read };
}

test("marking the output again changes nothing, in every format", async () => {
  skipInQuickRun();
  const folder = temporaryFolder();
  const property = fc.asyncProperty(scenario, async (generated) => {
    const { input, output, values } = generated;
    // JSON Lines has no key for a workbook's empty cell, so a single question's column needs one filled cell.
    fc.pre([2, 3].every((column) => generated.rows.some((row) => row[column] !== "")));
    // The manual says that only JSON Lines keeps JSON's types, and that a workbook cuts a long cell.
    const losesTypes = input === "jsonl" && output !== "jsonl";
    const isLost = (text) => (losesTypes && hasType(text)) || (output === "xlsx" && isTooLong(text));
    const rows = generated.rows.map((row) => row.map((text) => (isLost(text) ? "1" : text)));
    const { run, read } = setUp(folder, { ...generated, rows, values: losesTypes ? "text" : values });

    const first = await run(`class.${input}`, `first.${output}`);
    const second = await run(`first.${output}`, `second.${output}`, ["--fail-on-change"]);
    expect(second.stderr).toContain("No changes among");
    expect(second.stderr).not.toContain("Not compared");
    expect([second.status, second.calls]).toEqual([first.status, first.calls]);
    await run(`second.${output}`, `third.${output}`, ["--fail-on-change"]);
    expect(read(`third.${output}`)).toEqual(read(`second.${output}`));
    await run(`first.${output}`, `kept.${output}`, ["--only-unmarked"]);
    expect(read(`kept.${output}`)).toEqual(read(`first.${output}`));
  });
  await fc.assert(property, { numRuns: RUNS });
});

test("a run that is interrupted at any points and continued ends as one that was not", async () => {
  skipInQuickRun();
  const folder = temporaryFolder();
  const stops = fc.array(fc.nat(), { minLength: 1, maxLength: 2 });
  const property = fc.asyncProperty(
    scenario,
    fc.boolean(),
    stops,
    async (generated, hasEarlierMarks, stops) => {
      const { input, output } = generated;
      const { run, read } = setUp(folder, generated);
      // The earlier marks come from another version of the function, so that some of them change.
      if (hasEarlierMarks) await run(`class.${input}`, `earlier.${input}`, [], { version: 1 });
      const [from, flags] = hasEarlierMarks
        ? [`earlier.${input}`, ["--fail-on-change"]]
        : [`class.${input}`, []];
      const whole = await run(from, `whole.${output}`, flags);
      fc.pre(whole.calls > 0);

      let last = await run(from, `marks.${output}`, flags, { stopAt: stops[0] % whole.calls });
      expect(last.status).toBe(130);
      for (let turn = 1; last.status === 130; turn++) {
        const [, command] = /^ {2}shimmy (.*)$/m.exec(last.stderr);
        const words = command.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", ""));
        last = await mark(words, { stopAt: stops[turn] % whole.calls });
      }
      expect(last.status, last.stderr).toBe(whole.status);
      expect(read(`marks.${output}`)).toEqual(read(`whole.${output}`));
    },
  );
  await fc.assert(property, { numRuns: RUNS });
});
