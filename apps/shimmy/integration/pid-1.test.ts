import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import {
  BINARY,
  isMissing,
  ON_LOOPBACK,
  resultFrom,
  run,
  startProgram,
  temporaryFolder,
} from "@shimmy/tooling/testing";
import { describe, expect, onTestFinished, test } from "vitest";

const NAMESPACE = ["--user", "--map-root-user", "--pid", "--fork", "--kill-child", "--mount-proc"];

/**
 * A file-interface function that leaves an orphan for PID 1 to reap, and reports its environment variables.
 */
const FUNCTION = `
  require("node:child_process").spawn("/bin/sleep", ["600"]).unref();
  const result = { is_correct: true, dottedVariable: process.env["my.setting"], names: Object.keys(process.env) };
  require("node:fs").writeFileSync(process.argv.at(-1), JSON.stringify({ result }));
  process.exit();`;

const childrenOf = (pid) =>
  readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").match(/\d+/g)?.map(Number) ?? [];

async function startAsPid1(programs, ...args) {
  const folder = temporaryFolder();
  for (const name of programs) symlinkSync((await run("which", [name])).trim(), join(folder, name));
  const command = [BINARY, ...ON_LOOPBACK, "-i", "file", ...args, "--", process.execPath, "-e", FUNCTION];
  const shimmy = startProgram("unshare", [
    ...NAMESPACE,
    "env",
    `PATH=${folder}`,
    "my.setting=a b",
    ...command,
  ]);
  // unshare itself ignores SIGTERM.
  onTestFinished(() => void shimmy.child.kill("SIGKILL"));
  return shimmy;
}

describe.skipIf(isMissing("unshare", ...NAMESPACE, "tini", "--version")).each([
  ["tini", ["tini", "sh"]],
  ["sh", ["sh", "setsid"]],
  ["sh", []],
])("as pid 1, with %s as init and PATH holding %j", (init, programs) => {
  async function startAndEvaluate(...args) {
    const shimmy = await startAsPid1(programs, ...args);
    const result = await resultFrom(shimmy, { response: 1, answer: 1 });
    const [pid1] = childrenOf(shimmy.child.pid);
    return { ...shimmy, result, pid1 };
  }

  test("it leaves no zombie, and the function's variables are as given", async () => {
    const { result, pid1 } = await startAndEvaluate();
    expect(readFileSync(`/proc/${pid1}/comm`, "utf8")).toBe(`${init}\n`);
    await expect.poll(() => childrenOf(pid1), { timeout: 30_000 }).toHaveLength(1);
    expect(result.dottedVariable).toBe("a b");
    expect(result.names.filter((name) => name.includes("SHIMMY_"))).toEqual(["SHIMMY_WORKER_ID"]);
  });

  test.each(["SIGTERM", "SIGINT", "SIGQUIT"])("%s stops it cleanly", async (signal) => {
    const { pid1, ended } = await startAndEvaluate();
    process.kill(pid1, signal);
    expect(await ended).toMatchObject({ status: 0, stderr: expect.stringContaining(signal) });
  });

  test("a second signal is passed on too", async () => {
    const { pid1, ended, prints } = await startAndEvaluate("--shutdown-delay", "1h");
    process.kill(pid1, "SIGTERM");
    await prints(/stopping/);
    process.kill(pid1, "SIGINT");
    expect((await ended).status).toBe(130);
  });

  test("stdin reaches shimmy", async () => {
    const { child, ended } = await startAsPid1(programs, "invoke");
    child.stdin.end('{"response": 1, "answer": 1}');
    expect(await ended).toMatchObject({ status: 0, stdout: expect.stringContaining('"is_correct":true') });
  });

  test("the exit status for an invalid setting is passed on", async () => {
    expect((await (await startAsPid1(programs, "-n", "many")).ended).status).toBe(2);
  });
});
