import { join } from "node:path";
import { LOOPBACK_FLAGS, postAndGetResult, root, startNode, temporaryFolder } from "@shimmy/tooling/testing";
import { describe, expect, test } from "vitest";
import { childrenOf, expectProcessesToExit, isRunning } from "../test/processes.ts";
import { BUNDLE } from "../test/serve.ts";

const HANDLER = [join(root, "apps/shimmy/test/code-running-handler.mjs")];

/**
 * Prints the pids of the worker and of two descendants, and then spins. The child can be recognised only by
 * its parent. The orphan can be recognised only by its environment or, if there is none, by its session.
 */
const RUNAWAY_CODE = `
  const child = childProcess.spawn("/bin/sleep", ["60"], { detached: true, env: {} }).pid;
  const detached = "SHIMMY_WORKER_ID" in process.env;
  const orphan = childProcess.execSync("/bin/sleep 60 >/dev/null 2>&1 & echo $!", { detached });
  fs.writeSync(2, "pids " + [process.pid, child, orphan].join(" "));
  for (const end = Date.now() + 60_000; Date.now() < end; );`;
const RUNAWAY_PROGRAM = ["--", process.execPath, "-e", `const childProcess = child_process; ${RUNAWAY_CODE}`];

async function startRunaway(args) {
  const shimmy = startNode([BUNDLE, "serve", ...LOOPBACK_FLAGS, "-n", "1", ...args], {
    env: { TMPDIR: temporaryFolder(), FUNCTION_RPC_TRANSPORT_IPC_ENDPOINT: join(temporaryFolder(), "s") },
  });
  postAndGetResult(shimmy, { response: RUNAWAY_CODE, answer: 1 }).catch(() => {});
  const [, ...pids] = await shimmy.waitForOutput(/pids (\d+) (\d+) (\d+)\s/);
  return { ...shimmy, pids };
}

describe.skipIf(process.platform !== "linux")("when shimmy gets SIGKILL", () => {
  test.each([
    ["a busy JavaScript handler", HANDLER],
    ["a program on ipc", ["--rpc-transport", "ipc", ...RUNAWAY_PROGRAM]],
    ["a program on the file interface", ["-i", "file", ...RUNAWAY_PROGRAM]],
    ["a program whose wrapper clears its environment", RUNAWAY_PROGRAM.toSpliced(1, 0, "env", "-i")],
  ])("%s ends, with its descendants and the watchdog", async (_, args) => {
    const { child, pids } = await startRunaway(args);
    const children = childrenOf(child.pid);
    child.kill("SIGKILL");
    await expectProcessesToExit(...pids, ...children);
  });

  test("the processes of another shimmy keep running", async () => {
    const [killed, other] = await Promise.all([startRunaway(HANDLER), startRunaway(HANDLER)]);
    const children = childrenOf(killed.child.pid);
    killed.child.kill("SIGKILL");
    await expectProcessesToExit(...killed.pids, ...children);
    expect(other.pids.filter(isRunning)).toEqual(other.pids);
    other.child.kill("SIGKILL");
    await expectProcessesToExit(...other.pids);
  });
});

test.skipIf(process.platform !== "linux")("the watchdog has ended when shimmy exits normally", async () => {
  const shimmy = startNode([BUNDLE, "serve", ...LOOPBACK_FLAGS, "-n", "1", ...HANDLER]);
  await postAndGetResult(shimmy, { response: "true", answer: 1 });
  const children = childrenOf(shimmy.child.pid);
  await shimmy.stop();
  expect(children.filter(isRunning)).toEqual([]);
});
