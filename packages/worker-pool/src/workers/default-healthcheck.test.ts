import { beforeEach, expect, test, vi } from "vitest";
import { DefaultHealthcheck } from "./default-healthcheck.ts";
import { RUNNER_SIGNALS } from "./preparation.ts";
import { RpcProcess } from "./rpc-process.ts";

vi.mock("./rpc-process.ts", () => ({ RpcProcess: vi.fn() }));
beforeEach(() => {
  vi.useFakeTimers();
  return () => vi.useRealTimers();
});

const toReply = (fields) => ({ bytes: Buffer.from(JSON.stringify({ jsonrpc: "2.0", id: 1, ...fields })) });
const report = (passed) => toReply({ result: { tests_passed: passed, successes: [{}] } });

/** Returns a function that requests a healthcheck. `runTests` stands in for the process that runs the tests. */
function setUp(runTests) {
  vi.mocked(RpcProcess).mockImplementation(
    class {
      call = runTests;
      async start() {}
      async stop() {}
      kill() {}
    },
  );
  const healthcheck = new DefaultHealthcheck({ config: { sendTimeout: 1000 } });
  const error = { code: RUNNER_SIGNALS.noHealthcheck, data: { hasTestFiles: true } };
  const session = { call: async () => toReply({ error }), close() {} };
  return async () => {
    const { bytes } = await healthcheck.wrap(session, {}).call("healthcheck");
    return JSON.parse(Buffer.from(bytes).toString()).result.tests_passed;
  };
}

test("failed tests run again after a delay, and passed tests never do", async () => {
  const runTests = vi.fn().mockResolvedValueOnce(report(false)).mockResolvedValue(report(true));
  const check = setUp(runTests);
  expect([await check(), await check()]).toEqual([false, false]);
  vi.advanceTimersByTime(5000);
  expect(await check()).toBe(true);
  vi.advanceTimersByTime(3_600_000);
  expect(await check()).toBe(true);
  expect(runTests).toHaveBeenCalledTimes(2);
});

test("tests that outlast one healthcheck report to a later one", async () => {
  const run = Promise.withResolvers();
  const runTests = vi.fn(() => run.promise);
  const check = setUp(runTests);
  await Promise.all([expect(check()).rejects.toThrow("still running"), vi.advanceTimersByTimeAsync(2000)]);
  run.resolve(report(false));
  expect(await check()).toBe(false);
  expect(runTests).toHaveBeenCalledOnce();
});

test("a process that exits before it runs the tests does not pass", async () => {
  await expect(setUp(async () => undefined)()).rejects.toMatchObject({ code: "FUNCTION_CRASHED" });
});
