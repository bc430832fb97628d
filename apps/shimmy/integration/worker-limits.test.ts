// Tests the limits on a worker's memory, CPU time, processes and file size. The evaluation function is a Python
// module that runs the student's response as a program: in a subprocess, or in the worker itself with the param
// `in_process`. Its workers are forked from one parent. apps/shimtest covers the other kinds of worker.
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
const EMULATOR = join(PYTHON_TOOLS_FOLDER, "aws-lambda-rie");
const AS_ORDINARY_USER =
  process.getuid?.() === 0 ? ["setpriv", "--reuid=12345", "--regid=12345", "--clear-groups"] : [];
const LIMITS = {
  FUNCTION_WORKER_MEMORY_LIMIT: "200MiB",
  FUNCTION_WORKER_CPU_LIMIT: "1s",
  FUNCTION_WORKER_PROCESS_LIMIT: "10",
  FUNCTION_WORKER_FILE_SIZE_LIMIT: "1MiB",
  FUNCTION_WORKER_ENV_ALLOW: "HOME",
};

/** Every program first prints the expected output, so it counts as correct unless it prints more or is stopped. */
const PRELUDE = "import contextlib, os, signal, subprocess, time\nprint('right')\n";
const busyLoop = (seconds) =>
  `end = time.process_time() + ${seconds}\nwhile time.process_time() < end: pass\n`;
const inChild = (code) => `if os.fork() == 0: exec(${JSON.stringify(code)}); os._exit(0)`;
/** Each row has the name of a limit, and a program that exceeds it. */
const OVER_LIMIT_PROGRAMS = [
  ["memory", "kept = b'x' * 300_000_000; time.sleep(20)"],
  ["cpu", busyLoop(20)],
  // Each child stays within the limit. With SIGCHLD ignored, the kernel does not add their time to the parent's.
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
 * Starts shimmy as a user without privileges, as an HTTP `server` or under the Lambda `emulator`. `submit` sends a
 * program, and resolves to `is_correct`, or to the details of the error.
 */
async function start(mode, settings) {
  const cwd = temporaryFolder();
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
    "in the %s, a program that exceeds a limit gets an error that names the limit",
    async (mode, { skip }) => {
      skip(mode === "emulator" && isMissing("ls", EMULATOR));
      const { submit } = await start(mode, LIMITS);
      for (const [limit, program] of OVER_LIMIT_PROGRAMS) {
        expect(await submit(program)).toEqual({ limit });
        // The next request works, and does not see a variable that FUNCTION_WORKER_ENV_ALLOW leaves out.
        expect(await submit("assert 'SECRET' not in os.environ", { in_process: true })).toBe(true);
      }
      // The write fails at the file size limit, so the program never prints "written", and its output stays correct.
      expect(await submit("open('big', 'wb').write(bytes(2_000_000)); print('written')")).toBe(true);
    },
  );

  test("memory that forked processes share counts only once towards the limit", async () => {
    const { submit } = await start("server", LIMITS);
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
    const daemon = inChild(
      `os.setsid()\npid = os.fork()\nopen('pid', 'w').write(str(pid)) if pid else time.sleep(60)`,
    );
    expect(await submit(`${daemon}\nos.wait()`, { in_process: true })).toBe(true);
    const pid = Number(readFileSync(join(cwd, "pid"), "utf8"));
    expect(pid).toBeGreaterThan(1);
    await expect.poll(() => isRunning(pid), { timeout: 20_000 }).toBe(false);
  });
});
