// The fork server is a parent process that imports a Python evaluation function once, and then forks the
// workers that handle calls. The test function evaluates each request's `response` as a Python expression.
// The expressions can use `state`, a list that is kept between calls, and `show(value)`, which wraps a value
// in a valid result. They chain steps with `or`, because an expression cannot contain statements.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { expectProcessesToExit } from "../test/processes.ts";
import { CODE_RUNNING_HANDLER, PYTHONS } from "../test/python.ts";

const NEW_WORKER_PER_REQUEST = ["--worker-max-requests", "1"];
const SHOW_PROCESS_INFO =
  'show({"pid": os.getpid(), "parent": os.getppid(), "group": os.getpgrp(), "url": os.environ["EVAL_PROGRESS_URL"]})';

describe.each(PYTHONS)("Python $version", ({ serve, isMissing }) => {
  const forkTest = test.skipIf(isMissing || process.platform !== "linux");

  /**
   * Serves the test function, with the Python code `atImport` appended to its module. The returned `evaluate`
   * runs an expression in a worker, and resolves to the value that the expression passes to `show`.
   */
  async function serveCode(atImport = "", args = [], files = {}) {
    const shimmy = await serve({ "f.py": `${CODE_RUNNING_HANDLER}\n${atImport}`, ...files }, [
      "f.py",
      ...args,
    ]);
    return { ...shimmy, evaluate: async (code) => (await shimmy.mark(code)).result.value };
  }

  forkTest(
    "each worker is forked from one parent, with the state from the warm-up but none from earlier requests",
    async () => {
      const warmUp = JSON.stringify({ response: 'show(state.append("warm"))', answer: "" });
      const { evaluate, stopAndReadLog } = await serveCode(
        'print("imported")',
        [...NEW_WORKER_PER_REQUEST, "--warmup", "w.json"],
        { "w.json": warmUp },
      );
      const [first, second] = [await evaluate(SHOW_PROCESS_INFO), await evaluate(SHOW_PROCESS_INFO)];
      expect(first.parent).toBe(second.parent);
      // Each worker has its own process group, pid and progress URL.
      expect(first.group).toBe(first.pid);
      expect(first.pid).not.toBe(second.pid);
      expect(first.url).not.toBe(second.url);
      for (const student of ["a", "b"])
        expect(await evaluate(`show(state.append("${student}") or state)`)).toEqual(["warm", student]);
      expect((await stopAndReadLog()).match(/imported/g)).toHaveLength(1);
      await expectProcessesToExit(first.parent, first.pid, second.pid);
    },
  );

  forkTest.each([
    ["np.random.random()", [false, false]],
    ["random.seed(1); np.random.seed(1)", [true, true]],
    ["random.seed(1); random.seed(); np.random.seed(1); np.random.seed()", [false, false]],
  ])(
    "after %s at import, two workers get equal numbers from [random, NumPy]: %j",
    async (atImport, areEqual) => {
      const { evaluate } = await serveCode(atImport, NEW_WORKER_PER_REQUEST);
      const draw = () => evaluate("show([random.random(), np.random.random()])");
      const [first, second] = [await draw(), await draw()];
      expect([first[0] === second[0], first[1] === second[1]]).toEqual(areEqual);
    },
  );

  forkTest.each([
    ["auto", false],
    ["on", true],
  ])(
    "if the import starts a thread and --handler-fork is %s, workers are forked: %s",
    async (mode, isForked) => {
      const thread = "threading.Thread(target=time.sleep, args=(600,), daemon=True).start()";
      const { evaluate, child, stopAndReadLog } = await serveCode(thread, ["--handler-fork", mode]);
      // `child` is shimmy's process, which is the parent of a worker that was not forked.
      expect((await evaluate(SHOW_PROCESS_INFO)).parent !== child.pid).toBe(isForked);
      expect((await stopAndReadLog()).includes("workers are not forked")).toBe(!isForked);
    },
  );

  forkTest("if the fork server dies, the running call fails and a new fork server starts", async () => {
    const { evaluate, mark } = await serveCode();
    const before = await evaluate(SHOW_PROCESS_INFO);
    expect((await mark("os.kill(os.getppid(), 9) or time.sleep(600)")).error.code).toBe("FUNCTION_CRASHED");
    expect((await evaluate(SHOW_PROCESS_INFO)).parent).not.toBe(before.parent);
    await expectProcessesToExit(before.pid);
  });

  forkTest("a fork that fails does not disturb a running call", async () => {
    // The first fork is the safety check's trial, and the second is the first worker. The third fails, as it
    // would at the machine's limit on processes.
    const failThirdFork = `
real_fork, fork_attempts = os.fork, []
def fork():
    fork_attempts.append(1)
    if len(fork_attempts) == 3:
        raise BlockingIOError("no more processes")
    return real_fork()
os.fork = fork
os.path.exists("pipe") or os.mkfifo("pipe")`;
    const { mark, waitForOutput } = await serveCode(failThirdFork, ["--max-workers", "2"]);
    // The first call blocks until the second call, which needs another worker, writes to the named pipe.
    const running = mark('print("reading", flush=True) or show(open("pipe").read())');
    await waitForOutput(/reading/);
    const second = mark('show(open("pipe", "w").write("released"))');
    expect(await running).toMatchObject({ status: 200, result: { value: "released" } });
    expect((await second).status).toBe(200);
    await waitForOutput(/no more processes/);
  });

  forkTest.each([1, 2, 3, 4])(
    "starting a worker while shimmy has only %i spare descriptors does not disturb a running call",
    async (spare) => {
      const shimmy = await serveCode('os.mkfifo("pipe")', ["--max-workers", "2"]);
      const { mark, waitForOutput, child } = shimmy;
      const { parent } = await shimmy.evaluate(SHOW_PROCESS_INFO);
      const running = mark('print("reading", flush=True) or show(open("pipe").read())');
      await waitForOutput(/reading/);
      const used = new Set(readdirSync(`/proc/${child.pid}/fd`).map(Number));
      const free = [...Array(used.size + spare).keys()].filter((fd) => !used.has(fd));
      const setLimit = (limit) => execFileSync("prlimit", [`--pid=${child.pid}`, `--nofile=${limit}:`]);
      setLimit(free[spare - 1] + 1);
      const second = mark(SHOW_PROCESS_INFO);
      // If the request reuses a connection, four descriptors are just enough.
      await Promise.race([waitForOutput(/EMFILE/), second]);
      setLimit(1024);
      // This request is served by a new fork of the same parent, while the first call is still running.
      expect((await second).result.value.parent).toBe(parent);
      writeFileSync(join(shimmy.cwd, "pipe"), "released");
      expect((await running).result.value).toBe("released");
      const children = () =>
        readFileSync(`/proc/${parent}/task/${parent}/children`, "utf8").trim().split(" ");
      await vi.waitFor(() => expect(children()).toHaveLength(2), 20_000);
    },
  );

  forkTest(
    "killing shimmy also ends the fork server, a busy worker and that worker's subprocess",
    async () => {
      const { evaluate, mark, child: shimmyProcess, waitForOutput } = await serveCode();
      const { pid, parent } = await evaluate(SHOW_PROCESS_INFO);
      const hanging = mark('print("child", subprocess.Popen(["sleep", "600"]).pid) or time.sleep(600)').catch(
        () => {},
      );
      const [, subprocessPid] = await waitForOutput(/child (\d+)\s/);
      shimmyProcess.kill("SIGKILL");
      await hanging;
      await expectProcessesToExit(pid, parent, subprocessPid);
    },
  );

  forkTest("shimmy stops cleanly while the function's import is hanging", async () => {
    const { waitForOutput, stop, ended } = await serveCode('print("parent", os.getpid()); time.sleep(600)', [
      "--worker-start-timeout",
      "10m",
    ]);
    const [, parent] = await waitForOutput(/parent (\d+)\n/);
    await stop();
    expect((await ended).status).toBe(0);
    await expectProcessesToExit(parent);
  });
});
