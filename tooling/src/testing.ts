// Helpers that the packages' tests share.
import { execFile, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished, TestRunner } from "vitest";

import { HOST } from "./binary/targets.ts";
import { root } from "./workspace.ts";

export { root };

/** The path of shimmy's binary for this machine. `pnpm test:integration` builds it before the tests run. */
export const BINARY = join(
  root,
  `apps/shimmy/dist/bin/shimmy-${HOST}${HOST.startsWith("win") ? ".exe" : ""}`,
);

/** The folder into which the CI script, .ci/run, installs the tools listed in tooling/requirements.txt. */
export const PYTHON_TOOLS_FOLDER = join(root, "tooling/.venv/bin");

/**
 * Whether a program that a test needs is missing. The program counts as missing if running it with `args`
 * fails. In CI the result is always false, so that the test fails instead of being skipped.
 */
export function isMissing(command: string, ...args: string[]): boolean {
  return !process.env.CI && spawnSync(command, args).status !== 0;
}

/** Skips the current test in `pnpm test:quick`. The helpers below that start a program all call this. */
export function skipInQuickRun(): void {
  if (process.env.QUICK_TESTS) TestRunner.getCurrentTest()?.context.skip();
}

/** Resolves to what a program prints on stdout, and rejects with all its output if it fails. */
export async function run(command: string, args: string[], options: RunOptions = {}): Promise<string> {
  skipInQuickRun();
  const running = promisify(execFile)(command, args, { ...options, env: { ...process.env, ...options.env } });
  const { stdout } = await running.catch((error) => {
    // Node's message already includes stderr.
    throw new Error(`${error.message}\n${error.stdout}`);
  });
  return stdout;
}

/** Creates a folder that is removed when the test ends. */
export function temporaryFolder(): string {
  // The temporary directory is behind a symbolic link on macOS, and can have a short 8.3 name on Windows.
  const folder = realpathSync.native(mkdtempSync(join(tmpdir(), "shimmy-test-")));
  // Windows cannot remove a folder until every process that was using it has gone.
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 10 }));
  return folder;
}

type RunOptions = { cwd?: string; env?: Record<string, string | undefined> };

/** Like `spawnProgram`, but stops the program when the current test ends. */
export function startProgram(command: string, args: string[], options: RunOptions = {}) {
  const program = spawnProgram(command, args, options);
  onTestFinished(program.stop);
  return program;
}

export function startNode(args: string[], options?: RunOptions) {
  return startProgram(process.execPath, args, options);
}

/**
 * Starts a program that can outlive a test, so that several tests can share it. The caller must call `stop`.
 * The returned `ended` promise resolves to the program's exit status and output.
 */
export function spawnProgram(command: string, args: string[], options: RunOptions = {}) {
  skipInQuickRun();
  const child = spawn(command, args, { ...options, env: { ...process.env, ...options.env } });
  const printed = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name].setEncoding("utf8").on("data", (text) => {
      printed[name] += text;
      child.emit("printed");
    });
  }
  const ended = once(child, "close").then(([status]) => ({ status: status as number | null, ...printed }));
  const stop = async () => {
    child.kill();
    await ended;
  };

  /** Waits until stdout or stderr matches the pattern. Rejects if the program ends first. */
  async function waitForOutput(pattern: RegExp): Promise<RegExpExecArray> {
    for (let running = true; ; ) {
      const match = pattern.exec(printed.stdout + printed.stderr);
      if (match) return match;
      if (!running) throw new Error(`ended without printing ${pattern}:\n${printed.stdout}${printed.stderr}`);
      // After the program ends, its output is checked once more.
      running = await Promise.race([once(child, "printed").then(() => true), ended.then(() => false)]);
    }
  }
  return { child, ended, waitForOutput, stop };
}

/** Flags that make shimmy listen on a free loopback port. */
export const LOOPBACK_FLAGS = ["--host", "127.0.0.1", "--port", "0"];

/**
 * Waits until the given shimmy process is listening, and sends it one request. Resolves to the `result` field
 * of the response, or to the whole body if there is no result.
 */
export async function postAndGetResult(
  { waitForOutput }: ReturnType<typeof spawnProgram>,
  request: object,
): Promise<unknown> {
  const [, url = ""] = await waitForOutput(/listening on (http:[^\s"]+)\s/);
  const response = await fetch(url, { method: "POST", body: JSON.stringify(request) });
  const body = (await response.json()) as { result?: unknown };
  return body.result ?? body;
}

/** Runs the first `js` code block in a package's README, and expects the next `text` block as its output. */
export async function expectReadmeExampleToRun(packageFolder: string): Promise<void> {
  const readme = readFileSync(join(packageFolder, "README.md"), "utf8");
  const [, script = "", output] = /```js\n(.*?)```.*?```text\n(.*?)```/s.exec(readme) ?? [];
  const args = ["--input-type=module", "--eval", script];
  expect(await run(process.execPath, args, { cwd: packageFolder })).toBe(output);
}
