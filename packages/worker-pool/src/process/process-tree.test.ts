import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { sendSignal } from "./group.ts";
import { hasProc } from "./proc.ts";
import { newWorkerId, ProcessTree, WORKER_ID_VARIABLE } from "./process-tree.ts";

/** Runs a shell script as a worker. The script prints the pid of one descendant. */
async function startWorker(script) {
  const workerId = newWorkerId();
  const env = { PATH: process.env.PATH, [WORKER_ID_VARIABLE]: workerId };
  const child = spawn("sh", ["-c", `${script}; read line`], { env, detached: true });
  const tree = new ProcessTree(child.pid, workerId);
  const descendant = Number((await once(child.stdout, "data"))[0]);
  onTestFinished(() => {
    child.kill("SIGKILL");
    sendSignal(descendant, "SIGKILL");
  });
  return {
    child,
    descendant,
    livePids: () => tree.scan().flatMap(({ pid, isAlive }) => (isAlive ? pid : [])),
  };
}

const SLEEP = "/bin/sh -c 'echo $$; exec /bin/sleep 60'";

test.skipIf(!hasProc).each([
  ["its parent", `{ setsid env -i ${SLEEP} & }`],
  ["its session", `( env -i ${SLEEP} & )`],
  ["its environment", `( setsid ${SLEEP} & )`],
])("a descendant is found by %s alone, and another worker's is not", async (_, script) => {
  const workers = [await startWorker(script), await startWorker(script)];
  for (const { child, descendant, livePids } of workers)
    await expect.poll(() => new Set(livePids())).toEqual(new Set([child.pid, descendant]));

  const [{ child, descendant, livePids }] = workers;
  child.kill("SIGKILL");
  await once(child, "exit");
  expect(livePids()).toEqual([descendant]);
});
