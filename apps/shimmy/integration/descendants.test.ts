// Tests that shimmy keeps track of a worker's descendants, in cases that need Python or Linux namespaces.
import { existsSync } from "node:fs";
import { join } from "node:path";
import {
  BINARY,
  isMissing,
  LOOPBACK_FLAGS,
  postAndGetResult,
  root,
  startProgram,
} from "@shimmy/tooling/testing";
import { expect, onTestFinished, test } from "vitest";
import { expectProcessesToExit } from "../test/processes.ts";
import { CODE_RUNNING_HANDLER, PYTHONS } from "../test/python.ts";
import { BUNDLE } from "../test/serve.ts";

const python = PYTHONS.at(-1);
const JAVASCRIPT_HANDLER = join(root, "apps/shimmy/test/code-running-handler.mjs");
const UNSHARE_FLAGS = ["--user", "--map-root-user", "--pid", "--fork", "--kill-child", "--mount-proc"];

// The runner exits together with shimmy, so a child with no environment is found only if shimmy has seen it.
// The function therefore waits for longer than shimmy takes to look.
test.skipIf(python.isMissing).each([
  ["on", "None", 0],
  ["off", "None", 0],
  ["on", "{}", 2],
])("SIGKILL ends a Python handler's child in a new session: fork %s, env=%s", async (fork, env, seconds) => {
  const files = { "f.py": CODE_RUNNING_HANDLER };
  const { mark, child, waitForOutput } = await python.serve(files, ["f.py", "--handler-fork", fork]);
  const start = `subprocess.Popen(["/bin/sleep", "60"], start_new_session=True, env=${env}).pid`;
  mark(`print("pids", os.getpid(), ${start}, time.sleep(${seconds})) or time.sleep(60)`).catch(() => {});
  const [, ...pids] = await waitForOutput(/pids (\d+) (\d+) /);
  child.kill("SIGKILL");
  await expectProcessesToExit(...pids);
});

test.skipIf(isMissing("bwrap", "--ro-bind", "/", "/", "true"))(
  "SIGKILL to the binary ends a busy handler in an image that has no shell",
  async () => {
    const paths = [...["/lib", "/lib64", "/proc"].filter(existsSync), BINARY, JAVASCRIPT_HANDLER];
    const image = [...paths.flatMap((path) => ["--ro-bind", path, path]), "--dev", "/dev"];
    const shimmy = startProgram("bwrap", [...image, BINARY, "serve", ...LOOPBACK_FLAGS, JAVASCRIPT_HANDLER]);
    const response = `
      fs.writeSync(2, ["pids", process.ppid, process.pid, fs.existsSync("/bin/sh"), "\\n"].join(" "));
      for (const end = Date.now() + 60_000; Date.now() < end; );`;
    postAndGetResult(shimmy, { response, answer: 1 }).catch(() => {});
    const [, shimmyPid, workerPid, hasShell] = await shimmy.waitForOutput(/pids (\d+) (\d+) (\w+) /);
    process.kill(Number(shimmyPid), "SIGKILL");
    expect(hasShell).toBe("false");
    await expectProcessesToExit(workerPid);
  },
);

test.skipIf(isMissing("unshare", ...UNSHARE_FLAGS, "true"))(
  "the limits count a child that gets the pid of a process that shimmy has seen",
  async () => {
    // In its own pid namespace, the function can choose the next pid. It picks that of an older `sleep`.
    const script = 'sleep 60 & export OLD_PID=$!; "$@" & wait';
    const serve = [process.execPath, BUNDLE, "serve", ...LOOPBACK_FLAGS, "--worker-process-limit", "1"];
    const command = ["sh", "-c", script, "sh", ...serve, JAVASCRIPT_HANDLER];
    const shimmy = startProgram("unshare", [...UNSHARE_FLAGS, ...command]);
    // `startProgram` cleans up by sending SIGTERM, which unshare ignores.
    onTestFinished(() => void shimmy.child.kill("SIGKILL"));
    const response = `
      const pid = Number(process.env.OLD_PID);
      process.kill(pid);
      while (fs.existsSync("/proc/" + pid));
      fs.writeFileSync("/proc/sys/kernel/ns_last_pid", String(pid - 1));
      childProcess.spawnSync("sleep", ["5"]).pid === pid`;
    expect(await postAndGetResult(shimmy, { response, answer: 1 })).toMatchObject({
      error: { error_thrown: { limit: "processes" } },
    });
  },
);
