// Helpers for the tests of `shimmy mark --questions`.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { startNode, temporaryFolder } from "@shimmy/tooling/testing";
import { parse } from "csv-parse/sync";
import { BUNDLE } from "./serve.ts";

/**
 * A handler that compares the response with the answer, and returns both as its feedback. A response such as
 * "credit 0.5" gets that JSON as its partial credit. As a response or a case's answer, "crash", "hang" and
 * "raise" make the handler misbehave.
 */
const HANDLER = `export default async (response, answer) => {
  const has = (word) => response === word || answer === word;
  if (has("crash")) process.exit(3);
  if (has("raise")) throw new Error("boom");
  if (has("hang") && !process.env.PATIENT) await new Promise(() => console.error("hanging"));
  const [, credit] = /^credit (.*)/.exec(response) ?? [];
  const feedback = JSON.stringify([response, answer]);
  return { is_correct: response === answer, feedback, partial_credit: credit && JSON.parse(credit) };
};`;

/**
 * Creates a temporary folder with `files` and the handler. The returned `mark` runs `shimmy mark` there, and
 * resolves to the run with the `rows` of its CSV output. `markPaper` adds `--questions paper.yaml`.
 */
export function setUpPaper(files) {
  const folder = temporaryFolder();
  function write(name, content) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  for (const [name, content] of Object.entries({ "evaluation.mjs": HANDLER, ...files })) write(name, content);
  const read = (name) => readFileSync(join(folder, name), "utf8");
  const start = (...args) => startNode([BUNDLE, "mark", "-n", "1", ...args], { cwd: folder });
  async function mark(...args) {
    const run = await start(...args).ended;
    return { ...run, rows: run.stdout.startsWith("{") ? [] : parse(run.stdout, { columns: true }) };
  }
  const markPaper = (...args) => mark(...args, "--questions", "paper.yaml");
  return { folder, read, write, start, mark, markPaper };
}

/** Returns each row's cells in the named columns, joined with `|`. */
export const cellsOf = (rows, ...columns) => rows.map((row) => columns.map((name) => row[name]).join("|"));
