// In a container shimmy may be PID 1, which must reap orphaned processes. Node cannot do that, so shimmy restarts
// itself under an init program such as tini, or else under a shell. These tests use a PID namespace.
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

const UNSHARE_FLAGS = ["--user", "--map-root-user", "--pid", "--fork", "--kill-child", "--mount-proc"];

/**
 * An evaluation function that writes its reply to the file named by its last argument (`-i file`). It leaves an
 * orphan for PID 1 to reap, and reports its environment variables.
 */
const FUNCTION_SOURCE = `
  require("node:child_process").spawn("/bin/sleep", ["600"]).unref();
  const result = { is_correct: true, dottedVariable: process.env["my.setting"], names: Object.keys(process.env) };
  require("node:fs").writeFileSync(process.argv.at(-1), JSON.stringify({ result }));
  process.exit();`;

const childrenOf = (pid) =>
  readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").match(/\d+/g)?.map(Number) ?? [];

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
    // A shell drops variables whose names contain a dot, so shimmy has to restore this one.
    "my.setting=a b",
    ...command,
  ]);
  // unshare itself ignores SIGTERM.
  onTestFinished(() => void shimmy.child.kill("SIGKILL"));
  return shimmy;
}

describe.skipIf(isMissing("unshare", ...UNSHARE_FLAGS, "tini", "--version")).each([
  ["tini", ["tini", "sh"]],
  ["sh", ["sh", "setsid"]],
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
    expect(result.names.filter((name) => name.includes("SHIMMY_"))).toEqual(["SHIMMY_WORKER_ID"]);
  });

  test.each(["SIGTERM", "SIGINT", "SIGQUIT"])("stops cleanly on %s", async (signal) => {
    const { pid1, ended } = await startAndEvaluate();
    process.kill(pid1, signal);
    expect(await ended).toMatchObject({ status: 0, stderr: expect.stringContaining(signal) });
  });

  test("receives a second signal, which forces it to stop", async () => {
    const { pid1, ended, waitForOutput } = await startAndEvaluate("--shutdown-delay", "1h");
    process.kill(pid1, "SIGTERM");
    await waitForOutput(/stopping/);
    process.kill(pid1, "SIGINT");
    // 130 is 128 plus the number of SIGINT.
    expect((await ended).status).toBe(130);
  });

  test("receives stdin", async () => {
    const { child, ended } = await startAsPid1(programsOnPath, "invoke");
    child.stdin.end('{"response": 1, "answer": 1}');
    expect(await ended).toMatchObject({ status: 0, stdout: expect.stringContaining('"is_correct":true') });
  });

  test("exits with status 2 for an invalid setting", async () => {
    expect((await (await startAsPid1(programsOnPath, "-n", "many")).ended).status).toBe(2);
  });
});
