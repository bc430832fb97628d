import { readFileSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { CODE_RUNNING_HANDLER, PYTHONS } from "../test/python.ts";

const FRESH_WORKERS = ["--worker-max-requests", "1"];
const IDENTITY =
  'show({"pid": os.getpid(), "parent": os.getppid(), "group": os.getpgrp(), "url": os.environ["EVAL_PROGRESS_URL"]})';

function isRunning(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

const expectToEnd = (...pids) => vi.waitFor(() => expect(pids.filter(isRunning)).toEqual([]), 20_000);

describe.each(PYTHONS)("Python $version", ({ serve, isMissing }) => {
  const forkTest = test.skipIf(isMissing || process.platform !== "linux");

  async function serveCode(atImport = "", args = [], files = {}) {
    const shimmy = await serve({ "f.py": `${CODE_RUNNING_HANDLER}\n${atImport}`, ...files }, [
      "f.py",
      ...args,
    ]);
    return { ...shimmy, evaluate: async (code) => (await shimmy.mark(code)).result.value };
  }

  forkTest("each worker is a clean fork of one warmed-up parent", async () => {
    const warmUp = JSON.stringify({ response: 'show(state.append("warm"))', answer: "" });
    const { evaluate, log } = await serveCode('print("imported")', [...FRESH_WORKERS, "--warmup", "w.json"], {
      "w.json": warmUp,
    });
    const [first, second] = [await evaluate(IDENTITY), await evaluate(IDENTITY)];
    expect([first.parent, first.group]).toEqual([second.parent, first.pid]);
    expect([first.pid === second.pid, first.url === second.url]).toEqual([false, false]);
    for (const student of ["a", "b"])
      expect(await evaluate(`show(state.append("${student}") or state)`)).toEqual(["warm", student]);
    expect((await log()).match(/imported/g)).toHaveLength(1);
    await expectToEnd(first.parent, first.pid, second.pid);
  });

  forkTest.each([
    ["np.random.random()", [false, false]],
    ["random.seed(1); np.random.seed(1)", [true, true]],
    ["random.seed(1); random.seed(); np.random.seed(1); np.random.seed()", [false, false]],
  ])("after %s at import, forks draw the same numbers: %j", async (atImport, areEqual) => {
    const { evaluate } = await serveCode(atImport, FRESH_WORKERS);
    const draw = () => evaluate("show([random.random(), np.random.random()])");
    const [first, second] = [await draw(), await draw()];
    expect([first[0] === second[0], first[1] === second[1]]).toEqual(areEqual);
  });

  forkTest.each([
    ["auto", false],
    ["on", true],
  ])("with a thread running and --handler-fork %s, workers are forks: %s", async (mode, isForked) => {
    const thread = "threading.Thread(target=time.sleep, args=(600,), daemon=True).start()";
    const { evaluate, child, log } = await serveCode(thread, ["--handler-fork", mode]);
    expect((await evaluate(IDENTITY)).parent !== child.pid).toBe(isForked);
    expect((await log()).includes("workers are not forked")).toBe(!isForked);
  });

  forkTest("if the parent dies, the running call fails and a new parent starts", async () => {
    const { evaluate, mark } = await serveCode();
    const before = await evaluate(IDENTITY);
    expect((await mark("os.kill(os.getppid(), 9) or time.sleep(600)")).error.code).toBe("FUNCTION_CRASHED");
    expect((await evaluate(IDENTITY)).parent).not.toBe(before.parent);
    await expectToEnd(before.pid);
  });

  forkTest("when shimmy is killed, a busy worker and its child do not survive", async () => {
    const { evaluate, mark, child, prints } = await serveCode();
    const { pid, parent } = await evaluate(IDENTITY);
    const hanging = mark('print("child", subprocess.Popen(["sleep", "600"]).pid) or time.sleep(600)').catch(
      () => {},
    );
    const [, childPid] = await prints(/child (\d+)\s/);
    child.kill("SIGKILL");
    await hanging;
    await expectToEnd(pid, parent, childPid);
  });

  forkTest("an import that never ends does not hold up a stop", async () => {
    const { prints, stop, ended } = await serveCode('print("parent", os.getpid()); time.sleep(600)', [
      "--worker-start-timeout",
      "10m",
    ]);
    const [, parent] = await prints(/parent (\d+)\n/);
    await stop();
    expect((await ended).status).toBe(0);
    await expectToEnd(parent);
  });
});
