// What the packages' tests share.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished } from "vitest";

export { root } from "./workspace.ts";

/** A folder that is removed when the test ends. */
export function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "shimmy-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

type NodeOptions = { cwd?: string; env?: Record<string, string> };

/** Runs a Node script that is stopped when the test ends. */
export function startNode(args: string[], options: NodeOptions = {}) {
  const script = spawnNode(args, options);
  onTestFinished(script.stop);
  return script;
}

/** Runs a Node script that the caller stops, so that several tests can share it. */
export function spawnNode(args: string[], options: NodeOptions = {}) {
  const child = spawn(process.execPath, args, { ...options, env: { ...process.env, ...options.env } });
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

  /** Resolves to the first match in either stream, and fails if the script ends without one. */
  async function prints(pattern: RegExp): Promise<RegExpExecArray> {
    for (let running = true; ; ) {
      const match = pattern.exec(printed.stdout + printed.stderr);
      if (match) return match;
      if (!running) throw new Error(`ended without printing ${pattern}:\n${printed.stdout}${printed.stderr}`);
      running = Array.isArray(await Promise.race([once(child, "printed"), ended]));
    }
  }
  return { child, ended, prints, stop };
}

/** Runs the `js` block of a package's README, and expects the `text` block that follows it. */
export async function expectReadmeExampleToRun(packageFolder: string): Promise<void> {
  const readme = readFileSync(join(packageFolder, "README.md"), "utf8");
  const [, script = "", output] = /```js\n(.*?)```.*?```text\n(.*?)```/s.exec(readme) ?? [];
  const args = ["--input-type=module", "--eval", script];
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: packageFolder });
  expect(stdout).toBe(output);
}
