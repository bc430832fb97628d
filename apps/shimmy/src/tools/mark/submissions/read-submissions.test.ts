import { execFileSync } from "node:child_process";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { createFolderWith } from "../../../../test/handlers.ts";
import { createZip } from "../../../../test/zip.ts";
import { isSubmissionProblem, PROBLEMS } from "./problems.ts";
import { isSubmissionsArchive, readSubmissions } from "./read-submissions.ts";

async function openBytes(bytes) {
  const file = await open(join(createFolderWith({ input: bytes }), "input"));
  onTestFinished(() => file.close());
  return file;
}
const openZip = (entries, options) => openBytes(createZip(entries, options));
const entriesOf = (files) => Object.entries(files).map(([name, content]) => ({ name, content }));

/** Each row is returned as its student, id, file, and response or problem. */
async function read(source, options = {}) {
  const notices = [];
  const defaults = { include: [], outputs: [], maxRowBytes: 1000, onNotice: (text) => notices.push(text) };
  const table = await readSubmissions(await source, { ...defaults, ...options });
  const rows = [];
  for await (const { number, cells, problem } of table.rows()) {
    expect(number).toBe(rows.length + 2);
    if (problem) expect([isSubmissionProblem(problem), cells[3]]).toEqual([true, undefined]);
    rows.push([...[0, 1, 2].map((index) => cells[index]?.text ?? ""), problem ?? cells[3].text]);
  }
  expect(table.rowCount).toBe(rows.length);
  const [students, responses] = [0, 3].map((index) => rows.map((row) => row[index]));
  return { rows, students, responses, notices, summary: table.summaryLines };
}

describe.each([
  ["a folder", createFolderWith],
  ["a zip file", (files) => openZip(entriesOf(files))],
])("%s", (_, create) => {
  test.each([
    ["in folders", "_assignsubmission_file/main.py", ""],
    ["in the folders of an older version", "_assignsubmission_file_/src/main.py", ""],
    ["without folders", "_assignsubmission_file_main.py", ""],
    ["in a wrapper", "_assignsubmission_file/main.py", "CS1-Lab 1-42/"],
    ["in two wrappers", "_assignsubmission_file_main.py", "Downloads/CS1/"],
  ])("with Moodle's submissions %s", async (_, suffix, wrapper) => {
    const owners = [
      ["Ada Lee", "9"],
      ["Ada Lee", "10"],
      ["Team 1", "23"],
      ["Zoë O'Neil", "7"],
    ];
    const rows = owners.map(([name, id]) => [name, id, `${wrapper}${name}_${id}${suffix}`, `print(${id})`]);
    const files = Object.fromEntries(rows.toReversed().map((row) => row.slice(2)));
    expect(await read(create(files), { include: ["main.py"] })).toMatchObject({
      rows,
      summary: [],
      notices: [],
    });
  });

  test.each([
    [
      ["ada/a.py", "bob/src/b.py"],
      ["ada", "bob"],
    ],
    [
      ["ada.py", "bob.py"],
      ["ada.py", "bob.py"],
    ],
    [
      ["all/ada.py", "all/bob.py", "__MACOSX/all/._ada.py", ".DS_Store", "all/Thumbs.db"],
      ["ada.py", "bob.py"],
    ],
    [
      ["all/all/ada.py", "all/all/bob.py"],
      ["ada.py", "bob.py"],
    ],
    [
      ["home/me/all/ada/a.py", "home/me/all/bob/b.py"],
      ["ada", "bob"],
    ],
    [["all/ada/a.py"], ["ada"]],
    [["Ada_1_assignsubmission_file/a.py"], ["Ada"]],
    [["Ada_1_assignsubmission_file/Bob_2_assignsubmission_file_b.py"], ["Ada"]],
    [
      ["all/Ada_1_assignsubmission_file/a.py", "notes.txt"],
      ["Ada", "notes.txt"],
    ],
    [
      [". Sri_1_assignsubmission_file/a.py", "Default group_assignsubmission_file/a.py"],
      [". Sri", "Default group"],
    ],
  ])("with the files %j has the students %j", async (paths, students) => {
    const files = Object.fromEntries(paths.map((path) => [path, "x"]));
    expect((await read(create(files))).students).toEqual(students);
  });

  test("gives every student a row, and names those who have several", async () => {
    const files = {
      "Ada_1_assignsubmission_file/Main.PY": "a",
      "Ada_1_assignsubmission_file/old/main.py": "b",
      "Ada_1_assignsubmission_file/.venv/site.py": "hidden",
      "Ada_1_assignsubmission_onlinetext/onlinetext.html": "<p>Sorry it is late</p>",
      "Bob_2_assignsubmission_file/main.zip": "PK",
      "Cy_3_assignsubmission_file/.main.py": "hidden",
      "Di_4_assignsubmission_file_.main.py": "hidden",
      "Ed_5_assignsubmission_file_main.c": "",
    };
    expect(await read(create(files), { include: ["*.py", "*.{c,h}"] })).toMatchObject({
      students: ["Ada", "Ada", "Bob", "Cy", "Di", "Ed"],
      responses: ["a", "b", PROBLEMS.noMatch, PROBLEMS.noFile, PROBLEMS.noFile, ""],
      summary: ["", "1 student has several files, each with its own row:", '  "Ada" (id 1): 2 files'],
    });
  });

  test("decodes each file separately", async () => {
    const text = "café\r\nx\ry\n";
    const files = {
      a: text,
      b: `\ufeff${text}`,
      c: Buffer.from(`\ufeff${text}`, "utf16le"),
      d: Buffer.from(text, "utf16le").swap16(),
      e: Buffer.from(text, "latin1"),
    };
    expect(await read(create(files))).toMatchObject({
      responses: Array(5).fill("café\nx\ny\n"),
      notices: [expect.stringContaining('"e" is not UTF-8')],
    });
    const polish = { a: "ł", b: Buffer.from([0xb3]) };
    expect(await read(create(polish), { charset: "windows-1250" })).toMatchObject({
      responses: ["ł", "ł"],
      notices: [],
    });
  });

  test("gives no response for a file that is not text or is too large", async () => {
    const files = {
      a: Buffer.from("89504e470d0a1a0a0000000d49484452", "hex"),
      b: Buffer.from("ffd8ff0102", "hex"),
      c: "%PDF-1.4\n",
      d: "{\\rtf1 print(1)}",
      e: Buffer.from("efbbbfff", "hex"),
      f: "x".repeat(1001),
    };
    expect((await read(create(files))).responses).toEqual([
      ...Array(5).fill(PROBLEMS.notText),
      PROBLEMS.tooLarge,
    ]);
  });

  test.each([
    [{}, {}, "it has no files to mark"],
    [{ "a.c": "" }, { include: ["*.py"] }, 'no file matches --include; its files have names such as "a.c"'],
    [{ "a.c": "" }, { include: ["src/*.c"] }, "is not a pattern for a file's name"],
    [{ "a.c": "" }, { charset: "klingon" }, '--charset "klingon" is unknown'],
  ])("with the files %j and the options %j is refused", async (files, options, message) => {
    await expect(read(create(files), options)).rejects.toThrow(message);
  });
});

describe("a folder", () => {
  test.skipIf(process.platform !== "linux")(
    "can hold links, pipes and names that are not UTF-8",
    async () => {
      const outside = createFolderWith({ "secret.py": "secret" });
      const folder = createFolderWith({ "a/a.py": "a" });
      symlinkSync(join(outside, "secret.py"), join(folder, "b.py"));
      symlinkSync(outside, join(folder, "c"));
      execFileSync("mkfifo", [join(folder, "d.py")]);
      mkdirSync(join(folder, "e"));
      writeFileSync(Buffer.from(join(folder, "f\x82.py"), "latin1"), "f");
      expect(await read(folder)).toMatchObject({
        students: ["a", "b.py", "c", "d.py", "e", "fé.py"],
        responses: ["a", PROBLEMS.link, PROBLEMS.link, PROBLEMS.special, PROBLEMS.noFile, "f"],
      });
    },
  );

  test("must not hold the output", async () => {
    const folder = createFolderWith({ "in/a.py": "a" });
    const readWith = (output) => read(join(folder, "in"), { outputs: [join(folder, output)] });
    await expect(readWith("in/marks.csv")).rejects.toThrow("would be among the submissions");
    await expect(readWith("in/a.py")).rejects.toThrow("would be among the submissions");
    expect((await readWith("in.csv")).responses).toEqual(["a"]);
  });
});

describe("a zip file", () => {
  test.each([
    ["macOS", { name: Buffer.from("Zoë".normalize("NFD")) }, undefined, "Zoë"],
    ["Windows", { name: Buffer.from("5a6f89", "hex") }, undefined, "Zoë"],
    ["Russian Windows", { name: Buffer.from("9fad", "hex") }, "windows-1251", "Ян"],
    // The second byte of this character is a backslash in ASCII.
    ["Japanese Windows", { name: Buffer.from("945c", "hex") }, "shift_jis", "能"],
    ["WinZip", { name: Buffer.from("?ukasz"), unicodeName: "Łukasz" }, undefined, "Łukasz"],
  ])("from %s keeps its names", async (_, entry, charset, name) => {
    expect((await read(openZip([{ ...entry, content: "x" }]), { charset })).students).toEqual([name]);
  });

  test("may use zip64, backslashes and entries for folders", async () => {
    const entries = entriesOf({ "./": "", "all\\ada\\a.py": "a", "./all/bob/b.py": "b", "all\\cy\\": "" });
    expect((await read(openZip(entries, { zip64: true }))).rows).toEqual([
      ["ada", "", "all/ada/a.py", "a"],
      ["bob", "", "all/bob/b.py", "b"],
      ["cy", "", "", PROBLEMS.noFile],
    ]);
  });

  test.each([
    ["link", [{ mode: 0o120777 }]],
    ["encrypted", [{ flags: 1 }]],
    ["compression", [{ method: 14 }]],
    ["damaged", [{ crc: 1 }]],
    ["damaged", [{ size: 2 }]],
    ["damaged", [{ size: 500 }]],
    ["repeated", [{}, { content: "other" }]],
  ])("reports the problem %s for %j, and reads the other files", async (problem, overrides) => {
    const entries = overrides.map((override) => ({ name: "a.py", content: "print(1)", ...override }));
    const { responses } = await read(openZip([...entries, { name: "b.py", content: "b", method: 0 }]));
    expect(responses).toEqual([PROBLEMS[problem], "b"]);
  });

  const one = [{ name: "a", content: "a" }];
  const two = [...one, { name: "b", content: "b" }];
  test.each([
    ["more than 100,000 files", createZip(one, { zip64: true, count: 100_001 })],
    ["unpacks to more than 256 MB", createZip(two.map((entry) => ({ ...entry, size: 130e6 })))],
    ["unpacks to more than 256 MB", createZip([{ ...one[0], size: 2 ** 40 }], { zip64: true })],
    ["more entries than it declares", createZip(two, { count: 1 })],
    ["entries overlap", createZip(two.map((entry) => ({ ...entry, packedSize: 150 })))],
    ["the zip file cannot be read", createZip(two).subarray(0, -10)],
    ["does not say whose file it is", createZip([{ name: "ada/../bob/a.py", content: "a" }])],
  ])("is refused with the message %j", async (message, bytes) => {
    const source = await openBytes(bytes);
    expect(await isSubmissionsArchive(source, "all.zip")).toBe(true);
    await expect(read(source)).rejects.toThrow(message);
  });

  test.each([
    ["ada/a.py", "-", true],
    ["ada/xl/workbook.xml", "all.zip", true],
    ["xl/workbook.xml", "class.zip", false],
    ["mimetype", "class.ods", false],
    ["ada/a.py", "class.xlsx", false],
  ])("with the entry %s and the name %s holds submissions: %j", async (name, file, expected) => {
    expect(await isSubmissionsArchive(await openZip([{ name, content: "" }]), file)).toBe(expected);
  });
});
