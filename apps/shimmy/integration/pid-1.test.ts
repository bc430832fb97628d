// In a container shimmy may be PID 1, which must reap orphaned processes. Node cannot do that, so shimmy
// restarts itself under an init program such as tini, or else under a shell. These tests make shimmy PID 1 by
// starting it in a new PID namespace with `unshare`.
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import {
  BINARY,
  isMissing,
  LOOPBACK_FLAGS,
  postAndGetResult,
  run,
  startProgram,
  temporaryFolder,
} from "@shimmy/tooling/testing";
import { describe, expect, onTestFinished, test } from "vitest";
import { childrenOf } from "../test/processes.ts";

const UNSHARE_FLAGS = ["--user", "--map-root-user", "--pid", "--fork", "--kill-child", "--mount-proc"];

/**
 * An evaluation function for the file interface (`-i file`), where the last argument names the reply file.
 * The function reports its environment variables, and leaves `sleep` running as an orphan. shimmy kills the
 * orphan after the call, and PID 1 must then reap it.
 */
const FUNCTION_SOURCE = `
  require("node:child_process").spawn("/bin/sleep", ["600"]).unref();
  const result = { is_correct: true, dottedVariable: process.env["my.setting"], names: Object.keys(process.env) };
  require("node:fs").writeFileSync(process.argv.at(-1), JSON.stringify({ result }));
  process.exit();`;

/** Starts shimmy with `args`, and with a PATH that holds only the programs named in `programsOnPath`. */
async function startAsPid1(programsOnPath, ...args) {
  const folder = temporaryFolder();
  for (const name of programsOnPath) symlinkSync((await run("which", [name])).trim(), join(folder, name));
  const command = [
    BINARY,
    ...LOOPBACK_FLAGS,
    "-i",
    "file",
    ...args,
    "--",
    process.execPath,
    "-e",
    FUNCTION_SOURCE,
  ];
  const shimmy = startProgram("unshare", [
    ...UNSHARE_FLAGS,
    "env",
    `PATH=${folder}`,
    // A shell may drop variables whose names contain a dot, so shimmy has to restore this one.
    "my.setting=a b",
    ...command,
  ]);
  // `startProgram` cleans up by sending SIGTERM, which unshare ignores.
  onTestFinished(() => void shimmy.child.kill("SIGKILL"));
  return shimmy;
}

describe.skipIf(isMissing("unshare", ...UNSHARE_FLAGS, "tini", "--version")).each([
  ["tini", ["tini", "sh"]],
  ["sh", ["sh", "setsid"]],
  // With nothing on PATH, shimmy falls back to /bin/sh.
  ["sh", []],
])("shimmy started as PID 1, with %s as init and PATH holding %j", (init, programsOnPath) => {
  async function startAndEvaluate(...args) {
    const shimmy = await startAsPid1(programsOnPath, ...args);
    const result = await postAndGetResult(shimmy, { response: 1, answer: 1 });
    const [pid1] = childrenOf(shimmy.child.pid);
    return { ...shimmy, result, pid1 };
  }

  test("leaves no zombie, and preserves the environment variables", async () => {
    const { result, pid1 } = await startAndEvaluate();
    expect(readFileSync(`/proc/${pid1}/comm`, "utf8")).toBe(`${init}\n`);
    // Once the orphan has been reaped, the only child of PID 1 is shimmy.
    await expect.poll(() => childrenOf(pid1), { timeout: 30_000 }).toHaveLength(1);
    expect(result.dottedVariable).toBe("a b");
    // The SHIMMY_ variable that carries `my.setting` through the shell must not reach the function.
    expect(result.names.filter((name) => name.includes("SHIMMY_"))).toEqual([
      "SHIMMY_SCRATCH_PREFIX",
      "SHIMMY_WORKER_ID",
    ]);
  });

  test.each(["SIGTERM", "SIGINT", "SIGQUIT"])("stops cleanly on %s", async (signal) => {
    const { pid1, ended } = await startAndEvaluate();
    process.kill(pid1, signal);
    expect(await ended).toMatchObject({ status: 0, stderr: expect.stringContaining(signal) });
  });

  test("stops immediately on a second signal", async () => {
    const { pid1, ended, waitForOutput } = await startAndEvaluate("--shutdown-delay", "1h");
    process.kill(pid1, "SIGTERM");
    await waitForOutput(/stopping/);
    process.kill(pid1, "SIGINT");
    // 130 is 128 plus the number of SIGINT.
    expect((await ended).status).toBe(130);
  });

  test("can read a request from stdin", async () => {
    const { child, ended } = await startAsPid1(programsOnPath, "invoke");
    child.stdin.end('{"response": 1, "answer": 1}');
    expect(await ended).toMatchObject({ status: 0, stdout: expect.stringContaining('"is_correct":true') });
  });

  test("exits with status 2 for an invalid setting", async () => {
    expect((await (await startAsPid1(programsOnPath, "-n", "many")).ended).status).toBe(2);
  });
});
