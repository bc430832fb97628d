// Helpers for the tests of `shimmy mark`, which marks a table of students' responses.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { startNode, temporaryFolder } from "@shimmy/tooling/testing";
import { parse } from "csv-parse/sync";
import { strToU8, zipSync } from "fflate";
import { BUNDLE } from "./serve.ts";

/**
 * The source of an evaluation function that speaks JSON-RPC. The function waits for `params.ms` milliseconds,
 * and then compares the response with the answer. The feedback is the raw JSON of the request. Three
 * responses are special: "crash" exits the process, "hang" gets no reply, and "invalid" gets an invalid
 * result.
 */
const FUNCTION = `
  for await (const line of (await import("node:readline")).createInterface({ input: process.stdin })) {
    if (line[0] !== "{") continue;
    const { id, params: [{ response, answer, params }] } = JSON.parse(line);
    if (response === "crash") process.exit(3);
    if (response === "hang") { console.error("hanging"); continue; }
    if (response === "invalid") { console.log(JSON.stringify({ id, result: "yes" })); continue; }
    await new Promise((resolve) => setTimeout(resolve, params?.ms ?? 0));
    const feedback = line.replace(/.*?"params":\\[(.*)]}$/, "$1");
    console.log(JSON.stringify({ id, result: { is_correct: response === answer, feedback } }));
  }`;

/**
 * Creates a temporary folder with `files`, which maps file names to contents. The returned `start` runs
 * `shimmy mark` in that folder, with one worker that runs `FUNCTION`. The returned `mark` does the same, and
 * waits for shimmy to exit.
 */
export function setUpMarking(files) {
  const folder = temporaryFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  const program = ["--", process.execPath, "--input-type=module", "-e", FUNCTION];
  const start = (...args) => startNode([BUNDLE, "mark", "-n", "1", ...args, ...program], { cwd: folder });
  return { folder, start, mark: (...args) => start(...args).ended };
}

/**
 * Marks one file, and returns the run with the CSV output's `rows`. `sent` has the response and the answer
 * that the function received for each row, or the row's error.
 */
export async function markContent(content, ...args) {
  const run = await setUpMarking({ a: content }).mark("a", ...args);
  const rows = parse(run.stdout, { columns: true });
  const sentFor = ({ error, feedback }) => error || Object.values(JSON.parse(feedback)).slice(0, 2);
  return { ...run, rows, sent: rows.map(sentFor) };
}

/**
 * Builds an .xlsx file. `sheets` maps each sheet's name to the XML of its rows. A cell can choose its format
 * with `s="1"` (a date), `s="2"` (a time), `s="3"` (a number with a unit) or `s="4"` (a superscript).
 * `sharedStrings` is the XML of the `<si>` (string item) elements, which a cell with `t="s"` refers to by
 * index. `edit` may change the archive's files, which it gets as an object of strings.
 */
export function workbook(sheets, sharedStrings = "", edit = (_files) => {}) {
  const names = Object.keys(sheets);
  const relationship = (id, type, target) => `<Relationship Id="${id}" Type="x/${type}" Target="${target}"/>`;
  const files = {
    "xl/workbook.xml": `<workbook><sheets>${names.map((name) => `<sheet name="${name}" r:id="${name}"/>`).join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${names.map((name) => relationship(name, "worksheet", `/xl/${name}.xml`)).join("")}
      ${relationship("s", "styles", "styles.xml")}${relationship("t", "sharedStrings", "strings.xml")}</Relationships>`,
    // A cell's `s` is an index into `<cellXfs>`. Format 16 is a built-in date, and custom ids start at 164.
    "xl/styles.xml": `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[h]:mm"/>
      <numFmt numFmtId="165" formatCode="[Red]0.0 &quot;m/s&quot;"/></numFmts>
      <fonts><font/><font><vertAlign val="superscript"/></font></fonts>
      <cellXfs><xf/><xf numFmtId="16"/><xf numFmtId="164"/><xf numFmtId="165"/><xf fontId="1"/></cellXfs></styleSheet>`,
    "xl/strings.xml": `<sst>${sharedStrings}</sst>`,
  };
  for (const name of names)
    files[`xl/${name}.xml`] = `<worksheet><sheetData>${sheets[name]}</sheetData></worksheet>`;
  edit(files);
  return Buffer.from(
    zipSync(Object.fromEntries(Object.entries(files).map(([path, xml]) => [path, strToU8(xml)]))),
  );
}

/** Returns the XML of a row. Each argument is either a whole `<c>` (cell) element or a cell's plain text. */
export const sheetRow = (...cells) =>
  `<row>${cells.map((cell) => (cell.startsWith("<c") ? cell : `<c t="inlineStr"><is><t>${cell}</t></is></c>`)).join("")}</row>`;
