// Reads a folder or zip file of submissions as a table with one row for each file. Messages call the input
// "it", because the caller puts its name before them.
import type { FileHandle } from "node:fs/promises";
import picomatch from "picomatch";
import { UsageError } from "../../../usage-error.ts";
import { quoteAll, quoteStart, type ReadOptions, type Row, type Table } from "../table.ts";
import { listArchive } from "./archive.ts";
import type { Entry } from "./entry.ts";
import { createNameDecoder } from "./file-names.ts";
import { listFolder, rejectOutputsInside } from "./folder.ts";
import { PROBLEMS, type Problem } from "./problems.ts";
import { groupByStudent, type Student, type SubmittedFile } from "./students.ts";
import { checkCharset, type DecodedText, decodeText } from "./text.ts";

export { isSubmissionsArchive } from "./archive.ts";

export interface SubmissionOptions extends Pick<ReadOptions, "maxRowBytes" | "onNotice"> {
  /** Glob patterns for the names of the files to mark. If there are none, every file is marked. */
  readonly include: readonly string[];
  readonly charset: string | undefined;
  /** The paths that the run will write, which must not be inside the folder. */
  readonly outputs: readonly string[];
}

export interface Submissions extends Omit<Table, "format"> {
  /** A section for the summary, which names the students who have several matching files. */
  readonly summaryLines: readonly string[];
}

/** A student with the files that are to be marked. */
interface Selection {
  readonly student: Student;
  readonly entries: readonly Entry[];
}

const COLUMNS = ["student", "id", "file", "response"];
const MAX_STUDENTS_SHOWN = 10;
const MAX_FILES_SHOWN = 5;

/** `source` is the path of a folder, or an open zip file. */
export async function readSubmissions(
  source: string | FileHandle,
  options: SubmissionOptions,
): Promise<Submissions> {
  const isIncluded = createFilter(options.include);
  await checkCharset(options.charset);
  const students = groupByStudent(await listEntries(source, options));
  const selections = students.map((student) => ({
    student,
    entries: student.files.filter(isIncluded).map(({ entry }) => entry),
  }));
  const selected = selections.flatMap(({ entries }) => entries);
  if (selected.length === 0) throw nothingToMark(students);
  await reportGuessedEncodings(selected, options);

  async function* rows(): AsyncGenerator<Row> {
    // The numbers are those of the output, whose first row is the header.
    let number = 2;
    for (const { student, entries } of selections) {
      const owner = [{ text: student.name }, student.id ? { text: student.id } : undefined];
      if (entries.length === 0)
        yield {
          number: number++,
          cells: owner,
          problem: student.files.length > 0 ? PROBLEMS.noMatch : PROBLEMS.noFile,
        };
      for (const entry of entries) {
        const cells = [...owner, { text: pathOf(entry) }];
        const content = await readEntry(entry, options);
        yield typeof content === "string"
          ? { number: number++, cells, problem: content }
          : { number: number++, cells: [...cells, { text: content.text }] };
      }
    }
  }
  const rowCount = selections.reduce((count, { entries }) => count + Math.max(entries.length, 1), 0);
  return { columns: COLUMNS, rowCount, rows, summaryLines: describeSeveralFiles(selections) };
}

const pathOf = ({ path }: Entry) => path.join("/");

function createFilter(patterns: readonly string[]): (file: SubmittedFile) => boolean {
  if (patterns.length === 0) return () => true;
  const invalid = patterns.find((pattern) => pattern === "" || pattern.includes("/"));
  if (invalid !== undefined)
    throw new UsageError(
      `--include ${quoteStart(invalid)} is not a pattern for a file's name, such as '*.py'; it applies in every folder`,
    );
  const matches = picomatch(
    patterns.map((pattern) => pattern.normalize()),
    { nocase: true, dot: true },
  );
  return ({ entry, ownName }) => entry.kind === "unreadable-folder" || matches(ownName);
}

async function listEntries(source: string | FileHandle, options: SubmissionOptions): Promise<Entry[]> {
  let guessedName: string | undefined;
  const decodeName = createNameDecoder(options.charset, (name) => {
    guessedName ??= name;
  });
  if (typeof source === "string") await rejectOutputsInside(source, options.outputs);
  const entries = await (typeof source === "string"
    ? listFolder(source, decodeName)
    : listArchive(source, decodeName));
  if (guessedName !== undefined)
    options.onNotice(`names such as ${quoteStart(guessedName)} are not UTF-8, so their accents may be wrong`);
  return entries;
}

async function readEntry(entry: Entry, options: SubmissionOptions): Promise<DecodedText | Problem> {
  const content = await entry.read(options.maxRowBytes);
  if (typeof content === "string") return content;
  return (await decodeText(content, options.charset)) ?? PROBLEMS.notText;
}

/** Reads every file in advance, so that the user can stop and give `--charset` before a long run. */
async function reportGuessedEncodings(entries: readonly Entry[], options: SubmissionOptions): Promise<void> {
  const paths: string[] = [];
  for (const entry of entries) {
    const content = await readEntry(entry, options);
    if (typeof content !== "string" && content.isGuessed) paths.push(pathOf(entry));
  }
  if (paths.length === 0) return;
  const subject =
    paths.length === 1 ? "is not UTF-8, so it is" : `and ${paths.length - 1} more are not UTF-8, so they are`;
  options.onNotice(
    `${JSON.stringify(paths[0])} ${subject} read as Windows-1252. If accents look wrong, give --charset`,
  );
}

function nothingToMark(students: readonly Student[]): UsageError {
  const names = new Set(students.flatMap(({ files }) => files.map(({ ownName }) => ownName)));
  if (names.size === 0) return new UsageError("it has no files to mark");
  return new UsageError(
    `no file matches --include; its files have names such as ${quoteAll([...names].slice(0, MAX_FILES_SHOWN))}`,
  );
}

function describeSeveralFiles(selections: readonly Selection[]): string[] {
  const several = selections.filter(({ entries }) => entries.length > 1);
  if (several.length === 0) return [];
  const lines = several.slice(0, MAX_STUDENTS_SHOWN).map(({ student: { name, id }, entries }) => {
    return `  ${quoteStart(name)}${id && ` (id ${id})`}: ${entries.length} files`;
  });
  const subject = several.length === 1 ? "1 student has" : `${several.length} students have`;
  const others = several.length - lines.length;
  return [
    "",
    `${subject} several files, each with its own row:`,
    ...lines,
    ...(others > 0 ? [`  and ${others} more`] : []),
  ];
}
