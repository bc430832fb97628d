import { mkdirSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createFolderWith } from "../../test/handlers.ts";
import { settingsOf } from "../../test/settings.ts";
import { FunctionVersion, versionSource } from "./function-version.ts";
import { hashSources } from "./source-hash.ts";

const FILES = { "evaluation.py": "a", "lib/util.py": "b" };
const HANDLER = ["--handler", "evaluation.py"];

const versionIn = (cwd, ...args) =>
  new FunctionVersion(
    versionSource(settingsOf(["-d", cwd, ...(args.includes("-c") ? [] : HANDLER), ...args])),
    () => {},
  ).initial;
const versionOf = (files, ...args) => versionIn(createFolderWith(files), ...args);

test("the version depends on neither the folder's path nor the files' times", async () => {
  const folder = createFolderWith(FILES);
  utimesSync(join(folder, "evaluation.py"), 1, 1);
  expect(await versionIn(folder)).toMatch(/^[\da-f]{12}$/);
  expect(await versionIn(folder)).toBe(await versionOf(FILES));
});

test.each([
  ["an edited handler", { ...FILES, "evaluation.py": "c" }],
  ["an edited module", { ...FILES, "lib/util.py": "c" }],
  ["a renamed module", { "evaluation.py": "a", "lib/other.py": "b" }],
  ["a new module", { ...FILES, "lib/deep/new.ts": "" }],
])("%s changes the version", async (_, files) => {
  expect(await versionOf(files)).not.toBe(await versionOf(FILES));
});

test("data, hidden folders and installed packages do not change the version", async () => {
  const names = [
    "README.md",
    "requests.jsonl",
    ".git/a.py",
    ".a.py",
    "node_modules/a.js",
    "lib/site-packages/a.py",
  ];
  const others = [...names, "env/pyvenv.cfg", "env/bin/a.py", "conda/conda-meta/x", "conda/lib/a.py"];
  const files = { ...FILES, ...Object.fromEntries(others.map((name) => [name, "x"])) };
  expect(await versionOf(files)).toBe(await versionOf(FILES));
});

test("a command's version comes from the files and the package that it names", async () => {
  const script = (files) => versionOf({ ...FILES, ...files }, "-c", "python", "-a", "evaluation.py");
  expect(await script({ "lib/util.py": "c" })).toBe(await script({}));
  expect(await script({ "evaluation.py": "c" })).not.toBe(await script({}));
  const module = (files) => versionOf({ ...FILES, ...files }, "-c", "python", "--arg=-m", "-a", "lib.main");
  expect(await module({ "lib/util.py": "c" })).not.toBe(await module({}));
  expect(await versionOf(FILES, "-c", "./program")).toBeUndefined();
  expect(await versionOf(FILES, "--function-version", "v1.2")).toBe("v1.2");
});

test("a huge data folder is left out, and the code beside it still counts", async () => {
  const folder = createFolderWith(FILES);
  const before = await hashSources({ files: [], folder });
  mkdirSync(join(folder, "data"));
  for (let index = 0; index <= 2000; index++) writeFileSync(join(folder, `data/${index}.py`), "");
  expect(await hashSources({ files: [], folder })).toEqual({ hash: before.hash, isComplete: false });
});

test.skipIf(process.platform === "win32")("linked files count, and a loop of links ends", async () => {
  const target = createFolderWith({ "util.py": "a" });
  const folder = createFolderWith(FILES);
  symlinkSync(join(target, "util.py"), join(folder, "linked.py"));
  symlinkSync(folder, join(folder, "loop"));
  const before = await versionIn(folder);
  writeFileSync(join(target, "util.py"), "b");
  expect(await versionIn(folder)).not.toBe(before);
});
