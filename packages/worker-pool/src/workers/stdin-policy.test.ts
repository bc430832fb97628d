import { beforeEach, expect, test, vi } from "vitest";
import { StdinPolicy, StdinWatchingWorker } from "./stdin-policy.ts";

beforeEach(() => {
  vi.useFakeTimers();
  return () => vi.useRealTimers();
});

/** Starts a worker whose processes are fakes. Each call ends its process with `exitOnCall`, if that is given. */
async function startWorker(exitOnCall) {
  const policy = new StdinPolicy(() => {});
  policy.stdin = "unknown";
  const processes = [];
  const create = ({ keepsStdinOpen, onExit }) => {
    const fake = { keepsStdinOpen, usable: true, async start() {}, async stop() {} };
    fake.end = (exit) => onExit(Object.assign(fake, { exit, usable: false }).exit);
    fake.call = async () => {
      if (!exitOnCall) return "reply";
      fake.end(exitOnCall);
      throw new Error("crashed");
    };
    processes.push(fake);
    return fake;
  };
  const addWorker = () => new StdinWatchingWorker(policy, create, () => {});
  const worker = addWorker();
  await worker.start();
  return { worker, policy, processes, addWorker };
}

test("after a worker exits without being called, later workers get an open stdin", async () => {
  const { processes, addWorker } = await startWorker();
  processes[0].end({ exit_code: 0 });
  addWorker();
  expect(processes.map(({ keepsStdinOpen }) => keepsStdinOpen)).toEqual([false, true]);
});

test("stdin stays closed once a worker has lived long enough and answered", async () => {
  const { worker, policy, processes } = await startWorker();
  vi.advanceTimersByTime(3000);
  expect(await worker.call({})).toBe("reply");
  processes[0].end({ exit_code: 0 });
  expect(policy.stdin).toBe("closed");
});

test("a call is passed to another worker if a process that gets no call exits too", async () => {
  const { worker, policy, processes } = await startWorker({ exit_code: 0 });
  const reply = worker.call({});
  await vi.advanceTimersByTimeAsync(1);
  processes[1].end({ exit_code: 0 });
  expect(await reply).toBeUndefined();
  expect(policy.stdin).toBe("open");
});

test.each([
  [{ exit_code: 1 }, "closed"],
  [{ signal: "SIGKILL" }, "unknown"],
])("a call that ends its process with %j fails, and stdin is not blamed", async (exit, stdin) => {
  const { worker, policy } = await startWorker(exit);
  await Promise.all([expect(worker.call({})).rejects.toThrow("crashed"), vi.runAllTimersAsync()]);
  expect(policy.stdin).toBe(stdin);
});
