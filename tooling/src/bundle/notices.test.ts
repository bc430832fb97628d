import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { temporaryFolder } from "../testing.ts";
import { formatNotices } from "./notices.ts";

function createLibrary(files) {
  const folder = temporaryFolder();
  writeFileSync(
    join(folder, "package.json"),
    '{"name": "sample", "version": "1.2.3", "license": "Apache-2.0"}',
  );
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

test("a library's notice has its licence and its NOTICE file, and appears once", () => {
  const files = { "LICENSE.md": "The terms", NOTICE: "The credit", "README.md": "The manual" };
  const [, ...notices] = formatNotices([createLibrary(files), createLibrary(files)]).split(/\n=+\n/);
  expect(notices).toEqual(["sample 1.2.3 (Apache-2.0)\n\nThe terms\n\nThe credit\n"]);
});

test("a library without a licence file fails the build", () => {
  expect(() => formatNotices([createLibrary({})])).toThrow("sample has no licence file");
});
