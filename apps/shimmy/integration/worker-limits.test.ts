// Tests the limits on a worker's memory, CPU time, processes and file size. The evaluation function is a
// Python module that runs the student's response as a program. The program runs in a subprocess, or in the
// worker itself if the param `in_process` is set. The workers are forked from one parent process.
// apps/shimtest covers workers that are not forked.
import { chmodSync, copyFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import {
  BINARY,
  isMissing,
  LOOPBACK_FLAGS,
  PYTHON_TOOLS_FOLDER,
  root,
  startProgram,
  temporaryFolder,
} from "@shimmy/tooling/testing";
import { describe, expect, test, vi } from "vitest";
import { freeAddress } from "../test/addresses.ts";

const PYTHON = "/usr/bin/python3";
/** AWS's Runtime Interface Emulator, which runs a Lambda function locally. */
const EMULATOR = join(PYTHON_TOOLS_FOLDER, "aws-lambda-rie");
/** A command prefix that switches from root to an arbitrary user without privileges. */
const AS_ORDINARY_USER =
  process.getuid?.() === 0 ? ["setpriv", "--reuid=12345", "--regid=12345", "--clear-groups"] : [];
const LIMITS = {
  FUNCTION_WORKER_MEMORY_LIMIT: "200MiB",
  FUNCTION_WORKER_CPU_LIMIT: "1s",
  FUNCTION_WORKER_PROCESS_LIMIT: "10",
  FUNCTION_WORKER_FILE_SIZE_LIMIT: "1MiB",
  FUNCTION_WORKER_ENV_ALLOW: "HOME",
};

/**
 * The start of every program, which prints the expected output. A program in a subprocess is then correct
 * unless it prints more, even if it crashes. With `in_process`, a program is correct unless it raises.
 */
const PRELUDE = "import contextlib, os, signal, subprocess, time\nprint('right')\n";
const busyLoop = (seconds) =>
  `end = time.process_time() + ${seconds}\nwhile time.process_time() < end: pass\n`;
/** Returns a line of Python that runs `code` in a forked child, without waiting for the child. */
const inChild = (code) => `if os.fork() == 0: exec(${JSON.stringify(code)}); os._exit(0)`;
/** Each row has the name of a limit, and a program that exceeds it. */
const OVER_LIMIT_PROGRAMS = [
  ["memory", "kept = b'x' * 300_000_000; time.sleep(20)"],
  ["cpu", busyLoop(20)],
  // Each child stays within the limit, but together they exceed it. Their time must count even though SIGCHLD
  // is ignored, which stops the kernel from adding an exited child's time to its parent's.
  [
    "cpu",
    `signal.signal(signal.SIGCHLD, signal.SIG_IGN)\nfor _ in range(40):\n ${inChild(busyLoop(0.4))}\n with contextlib.suppress(ChildProcessError): os.wait()`,
  ],
  [
    "processes",
    "[subprocess.Popen(['sleep', '20'], start_new_session=True) for _ in range(20)]; time.sleep(20)",
  ],
];

/**
 * Starts shimmy as a user without privileges. `mode` is "server" for an HTTP server, or "emulator" to run
 * under the Lambda emulator. The returned `submit` sends a program as the student's response, and resolves to
 * the result's `is_correct` or to the error's details.
 */
async function start(mode, settings) {
  const cwd = temporaryFolder();
  // shimmy and the evaluation function are copied to a folder that everyone can access, because the
  // unprivileged user may be unable to read the repository.
  chmodSync(cwd, 0o777);
  copyFileSync(BINARY, join(cwd, "shimmy"));
  copyFileSync(join(root, "apps/shimmy/test/program-running-handler.py"), join(cwd, "evaluation.py"));
  const env = {
    FUNCTION_COMMAND: PYTHON,
    FUNCTION_HANDLER: "evaluation.py",
    TMPDIR: cwd,
    SECRET: "secret",
    ...settings,
  };
  const run = (...words) => {
    const [command, ...args] = [...AS_ORDINARY_USER, ...words];
    return startProgram(command, args, { cwd, env });
  };

  let url;
  if (mode === "emulator") {
    const [address, apiAddress] = [await freeAddress(), await freeAddress()];
    copyFileSync(EMULATOR, join(cwd, "emulator"));
    run(
      "./emulator",
      "--runtime-interface-emulator-address",
      address,
      "--runtime-api-address",
      apiAddress,
      "./shimmy",
    );
    await vi.waitFor(() => fetch(`http://${address}/`), 20_000);
    url = `http://${address}/2015-03-31/functions/function/invocations`;
  } else
    [, url] = await run("./shimmy", ...LOOPBACK_FLAGS, "-n", "1").waitForOutput(
      /listening on (http:[^\s"]+)[\s"]/,
    );

  const submit = async (program, params = {}) => {
    const body = JSON.stringify({ response: PRELUDE + program, answer: "right", params });
    const { result, error } = await (await fetch(url, { method: "POST", body })).json();
    return result ? result.is_correct : error.error_thrown;
  };
  return { submit, cwd };
}

/** A zombie, which has the state Z, does not count as running. */
function isRunning(pid) {
  return existsSync(`/proc/${pid}`) && !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
}

describe.skipIf(process.platform !== "linux" || isMissing(PYTHON, "--version"))("worker limits", () => {
  test.for(["server", "emulator"])(
    "in %s mode, a program that exceeds a limit gets an error that names the limit",
    async (mode, { skip }) => {
      skip(mode === "emulator" && isMissing("ls", EMULATOR));
      const { submit } = await start(mode, LIMITS);
      for (const [limit, program] of OVER_LIMIT_PROGRAMS) {
        expect(await submit(program)).toEqual({ limit });
        // The next request works, and does not see a variable that FUNCTION_WORKER_ENV_ALLOW leaves out.
        expect(await submit("assert 'SECRET' not in os.environ", { in_process: true })).toBe(true);
      }
      // Exceeding the file size limit only makes the write fail. The program then never prints "written", so
      // its output is still correct.
      expect(await submit("open('big', 'wb').write(bytes(2_000_000)); print('written')")).toBe(true);
    },
  );

  test("memory that forked processes share counts only once towards the limit", async () => {
    const { submit } = await start("server", LIMITS);
    // Five processes share 120 MB. Counting that memory for each one would exceed the limit of 200 MiB.
    const program = `kept = b'x' * 120_000_000\nfor _ in range(4):\n ${inChild("time.sleep(0.5)")}\nos.wait()`;
    expect(await submit(program)).toBe(true);
  });

  test("a process left running by one request does not count towards the next request's CPU limit", async () => {
    const { submit } = await start("server", LIMITS);
    expect(await submit(inChild(busyLoop(20)), { in_process: true })).toBe(true);
    expect(await submit("time.sleep(2)")).toBe(true);
  });

  test("a daemon that a forked worker starts without exec ends with that worker", async () => {
    const { submit, cwd } = await start("server", { FUNCTION_WORKER_MAX_REQUESTS: "1" });
    // The child starts a new session, forks the daemon, writes the daemon's pid to a file and exits. The
    // worker is then stopped, because it may serve only one request.
    const daemon = inChild(
      `os.setsid()\npid = os.fork()\nopen('pid', 'w').write(str(pid)) if pid else time.sleep(60)`,
    );
    expect(await submit(`${daemon}\nos.wait()`, { in_process: true })).toBe(true);
    const pid = Number(readFileSync(join(cwd, "pid"), "utf8"));
    expect(pid).toBeGreaterThan(1);
    await expect.poll(() => isRunning(pid), { timeout: 20_000 }).toBe(false);
  });
});
