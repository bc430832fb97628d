// Decides which student each file belongs to.
import type { Entry } from "./entry.ts";
import { isHidden, parseMoodleName } from "./file-names.ts";

export interface SubmittedFile {
  readonly entry: Entry;
  /** The name that the student gave the file, without Moodle's prefix. */
  readonly ownName: string;
}

export interface Student {
  readonly name: string;
  /** Moodle's number for the student, or "". Two students can have the same name. */
  readonly id: string;
  readonly files: SubmittedFile[];
}

/** Returns the students in order of name. A student whose folder is empty is included, with no files. */
export function groupByStudent(allEntries: readonly Entry[]): Student[] {
  const entries = allEntries.flatMap(withoutHiddenPart);
  const depth = countWrappers(entries);
  const students = new Map<string, Student>();
  for (const entry of entries) {
    const path = entry.path.slice(depth);
    const [topName] = path;
    if (topName === undefined) continue;
    // Moodle's names are recognised at any depth, because a stray file can keep a wrapper from being ignored.
    const moodleIndex = path.findIndex((name) => parseMoodleName(name));
    const moodle = parseMoodleName(path[moodleIndex] ?? "");
    const [name, id] = moodle ? [moodle.student, moodle.id] : [topName, ""];
    const key = `${id}/${name}`;
    const student = students.get(key) ?? { name, id, files: [] };
    students.set(key, student);
    const ownName = (moodleIndex === path.length - 1 && moodle?.rest) || (path.at(-1) ?? "");
    if (entry.kind !== "folder" && !isHidden(ownName)) student.files.push({ entry, ownName });
  }

  // A folder that holds only Moodle's folders is not a student.
  const wrappers = new Set(entries.filter(isFromMoodle).map(({ path }) => path[depth]));
  const isWrapper = ({ name, id, files }: Student) => id === "" && files.length === 0 && wrappers.has(name);
  const { compare } = new Intl.Collator("en", { numeric: true });
  // Names such as `1` and `01` collate as equal, and the order must not depend on the file system.
  const byText = (a: string, b: string) => compare(a, b) || Number(a > b) - Number(a < b);
  for (const { files } of students.values())
    files.sort((a, b) => byText(a.entry.path.join("/"), b.entry.path.join("/")));
  return [...students.values()]
    .filter((student) => !isWrapper(student))
    .sort((a, b) => byText(a.name, b.name) || byText(a.id, b.id));
}

const isFromMoodle = ({ path }: Entry) => path.some((name) => parseMoodleName(name));

/** Replaces a hidden entry with its visible folder, which a zip file does not have to list separately. */
function withoutHiddenPart(entry: Entry): Entry[] {
  const hiddenIndex = entry.path.findIndex(isHidden);
  if (hiddenIndex === -1) return [entry];
  return hiddenIndex === 0 ? [] : [{ ...entry, path: entry.path.slice(0, hiddenIndex), kind: "folder" }];
}

/**
 * Counts the folders that wrap everything. There can be several, as in `home/course/submissions`. But an
 * inner folder that holds only files may be the only student's, so it is kept unless it repeats the name of
 * the one around it, as it does when a zip file is unpacked into a folder.
 */
function countWrappers(entries: readonly Entry[]): number {
  const isFolderAt = (depth: number, { path, kind }: Entry) =>
    path.length > depth + 1 || (path.length === depth + 1 && kind === "folder");
  const names: string[] = [];
  for (let depth = 0; ; depth++) {
    const level = entries.filter(({ path }) => path.length > depth);
    const name = level[0]?.path[depth];
    const isWrapper = level.every((entry) => entry.path[depth] === name && isFolderAt(depth, entry));
    if (name !== undefined && isWrapper && !parseMoodleName(name)) {
      names.push(name);
      continue;
    }
    const holdsOnlyFiles = !level.some((entry) => isFolderAt(depth, entry));
    return depth > 1 && holdsOnlyFiles && names.at(-1) !== names.at(-2) ? depth - 1 : depth;
  }
}
