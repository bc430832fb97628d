import { symlinkSync, writeFileSync } from "node:fs";
import { basename, delimiter, dirname, join } from "node:path";
import { temporaryFolder } from "@shimmy/tooling/testing";
import { expect, onTestFinished, test, vi } from "vitest";
import { locate } from "./locate.ts";

const program = (command, overrides) => ({ command, args: [], env: {}, ...overrides });

test("looks for a command on the PATH in the program's `env` first", () => {
  const found = locate(program(basename(process.execPath), { env: { PATH: dirname(process.execPath) } }));
  expect(found.command).toBe(process.execPath);
});

test("resolves a relative command against the program's working directory", () => {
  const cwd = temporaryFolder();
  writeFileSync(join(cwd, "run"), "", { mode: 0o755 });
  expect(locate(program("./run", { cwd })).command).toBe(join(cwd, "run"));
});

test("throws an error with the code COMMAND_NOT_FOUND for a missing command", () => {
  // A command is never split at its spaces, so this one is missing even where Python is installed.
  expect(() => locate(program("python -m main"))).toThrow(
    expect.objectContaining({ code: "COMMAND_NOT_FOUND" }),
  );
});

test("rejects a command that is a folder as not executable", () => {
  expect(() => locate(program(temporaryFolder()))).toThrow("is not executable");
});

test("on Windows, finds an app execution alias, but prefers an ordinary program", async () => {
  const platform = vi.spyOn(process, "platform", "get").mockReturnValue("win32");
  onTestFinished(() => platform.mockRestore());
  vi.resetModules();
  const windows = await import("./locate.ts");
  const [aliases, programs] = [temporaryFolder(), temporaryFolder()];
  // Like an alias, a broken link can be read by `lstat` but not by `stat`.
  symlinkSync("missing", join(aliases, "snake.exe"));
  const find = () =>
    windows.locate(program("snake", { env: { PATH: aliases + delimiter + programs } })).command;
  expect(find()).toBe(join(aliases, "snake.exe"));
  writeFileSync(join(programs, "snake.exe"), "", { mode: 0o755 });
  expect(find()).toBe(join(programs, "snake.exe"));
});
