import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { sendSignal } from "./group.ts";
import { hasProc } from "./proc.ts";
import { newWorkerId, ProcessTree, WORKER_ID_VARIABLE } from "./process-tree.ts";

/**
 * Runs a shell script as a worker. The script must start one descendant, which prints its own pid. After the
 * script, `read` keeps the worker alive.
 */
async function startWorker(script) {
  const workerId = newWorkerId();
  const env = { PATH: process.env.PATH, [WORKER_ID_VARIABLE]: workerId };
  const child = spawn("sh", ["-c", `${script}; read line`], { env, detached: true });
  const tree = new ProcessTree(child.pid, workerId);
  const descendantPid = Number((await once(child.stdout, "data"))[0]);
  onTestFinished(() => {
    child.kill("SIGKILL");
    sendSignal(descendantPid, "SIGKILL");
  });
  return {
    child,
    descendantPid,
    livePids: () => tree.scan().flatMap(({ pid, isAlive }) => (isAlive ? pid : [])),
  };
}

const PRINT_PID_AND_SLEEP = "/bin/sh -c 'echo $$; exec /bin/sleep 60'";

// A descendant can be recognised by its parent, by its POSIX session, or by the worker's id in its
// environment. Each script removes two of the three: `( … & )` makes the parent exit, `setsid` starts a new
// session, and `env -i` clears the environment.
test.skipIf(!hasProc).each([
  ["its parent", `{ setsid env -i ${PRINT_PID_AND_SLEEP} & }`],
  ["its session", `( env -i ${PRINT_PID_AND_SLEEP} & )`],
  ["its environment", `( setsid ${PRINT_PID_AND_SLEEP} & )`],
])("finds a descendant by %s alone, and leaves out another worker's descendant", async (_, script) => {
  const workers = [await startWorker(script), await startWorker(script)];
  for (const { child, descendantPid, livePids } of workers)
    await expect.poll(() => new Set(livePids())).toEqual(new Set([child.pid, descendantPid]));

  // The descendant must still be found after the worker itself has exited.
  const [{ child, descendantPid, livePids }] = workers;
  child.kill("SIGKILL");
  await once(child, "exit");
  expect(livePids()).toEqual([descendantPid]);
});
