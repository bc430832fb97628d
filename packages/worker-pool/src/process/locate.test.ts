import { writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { temporaryFolder } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import { locate } from "./locate.ts";

const program = (command, more) => ({ command, args: [], env: {}, ...more });

test("a name is looked for on the function's own PATH first", () => {
  const found = locate(program(basename(process.execPath), { env: { PATH: dirname(process.execPath) } }));
  expect(found.command).toBe(process.execPath);
});

test("a relative path starts at the function's working directory", () => {
  const cwd = temporaryFolder();
  writeFileSync(join(cwd, "run"), "", { mode: 0o755 });
  expect(locate(program("./run", { cwd })).command).toBe(join(cwd, "run"));
});

test("a missing command has a code, so that an application can add advice", () => {
  expect(() => locate(program("python -m main"))).toThrow(
    expect.objectContaining({ code: "COMMAND_NOT_FOUND" }),
  );
});

test("a folder is not executable", () => {
  expect(() => locate(program(temporaryFolder()))).toThrow("is not executable");
});
