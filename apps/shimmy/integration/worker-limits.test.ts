// The limits, with a forked Python handler that runs students' programs. shimtest covers the other kinds of worker.
import { chmodSync, copyFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import {
  BINARY,
  isMissing,
  ON_LOOPBACK,
  root,
  startProgram,
  TOOLS,
  temporaryFolder,
} from "@shimmy/tooling/testing";
import { describe, expect, test, vi } from "vitest";
import { freeAddress } from "../test/addresses.ts";

const PYTHON = "/usr/bin/python3";
const EMULATOR = join(TOOLS, "aws-lambda-rie");
const AS_ORDINARY_USER =
  process.getuid?.() === 0 ? ["setpriv", "--reuid=12345", "--regid=12345", "--clear-groups"] : [];
const LIMITS = {
  FUNCTION_WORKER_MEMORY_LIMIT: "200MiB",
  FUNCTION_WORKER_CPU_LIMIT: "1s",
  FUNCTION_WORKER_PROCESS_LIMIT: "10",
  FUNCTION_WORKER_FILE_SIZE_LIMIT: "1MiB",
  FUNCTION_WORKER_ENV_ALLOW: "HOME",
};

const PRELUDE = "import contextlib, os, signal, subprocess, time\nprint('right')\n";
const spin = (seconds) => `end = time.process_time() + ${seconds}\nwhile time.process_time() < end: pass\n`;
const inChild = (code) => `if os.fork() == 0: exec(${JSON.stringify(code)}); os._exit(0)`;
const GREEDY_PROGRAMS = [
  ["memory", "kept = b'x' * 300_000_000; time.sleep(20)"],
  ["cpu", spin(20)],
  [
    "cpu",
    `signal.signal(signal.SIGCHLD, signal.SIG_IGN)\nfor _ in range(40):\n ${inChild(spin(0.4))}\n with contextlib.suppress(ChildProcessError): os.wait()`,
  ],
  [
    "processes",
    "[subprocess.Popen(['sleep', '20'], start_new_session=True) for _ in range(20)]; time.sleep(20)",
  ],
];

/** Starts shimmy as a user without privileges, and resolves to a function that marks a program. */
async function start(host, settings) {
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
  if (host === "emulator") {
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
    [, url] = await run("./shimmy", ...ON_LOOPBACK, "-n", "1").prints(/listening on (http:[^\s"]+)[\s"]/);

  const mark = async (program, params = {}) => {
    const body = JSON.stringify({ response: PRELUDE + program, answer: "right", params });
    const { result, error } = await (await fetch(url, { method: "POST", body })).json();
    return result ? result.is_correct : error.error_thrown;
  };
  return { mark, cwd };
}

function isRunning(pid) {
  return existsSync(`/proc/${pid}`) && !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
}

describe.skipIf(process.platform !== "linux" || isMissing(PYTHON, "--version"))("as an ordinary user", () => {
  test.for(["server", "emulator"])(
    "in the %s, a program that exceeds a limit gets no mark",
    async (host, { skip }) => {
      skip(host === "emulator" && isMissing("ls", EMULATOR));
      const { mark } = await start(host, LIMITS);
      for (const [limit, program] of GREEDY_PROGRAMS) {
        expect(await mark(program)).toEqual({ limit });
        expect(await mark("assert 'SECRET' not in os.environ", { in_process: true })).toBe(true);
      }
      expect(await mark("open('big', 'wb').write(bytes(2_000_000)); print('written')")).toBe(true);
    },
  );

  test("pages that processes share count once", async () => {
    const { mark } = await start("server", LIMITS);
    const program = `kept = b'x' * 120_000_000\nfor _ in range(4):\n ${inChild("time.sleep(0.5)")}\nos.wait()`;
    expect(await mark(program)).toBe(true);
  });

  test("a program that one student leaves running does not use the next student's time", async () => {
    const { mark } = await start("server", LIMITS);
    expect(await mark(inChild(spin(20)), { in_process: true })).toBe(true);
    expect(await mark("time.sleep(2)")).toBe(true);
  });

  test("a daemon that a forked worker starts without exec ends with that worker", async () => {
    const { mark, cwd } = await start("server", { FUNCTION_WORKER_MAX_REQUESTS: "1" });
    const daemon = inChild(
      `os.setsid()\npid = os.fork()\nopen('pid', 'w').write(str(pid)) if pid else time.sleep(60)`,
    );
    expect(await mark(`${daemon}\nos.wait()`, { in_process: true })).toBe(true);
    const pid = Number(readFileSync(join(cwd, "pid"), "utf8"));
    expect(pid).toBeGreaterThan(1);
    await expect.poll(() => isRunning(pid), { timeout: 20_000 }).toBe(false);
  });
});
