// Tests the pool with simulated workers, which can crash at an exact moment. Real processes cannot be timed
// so precisely.
import { chunksToString, crashError, json } from "@shimmy/protocol/internal";
import * as fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { DEFAULT_OPTIONS } from "../options.ts";
import { Pool } from "./pool.ts";
import { PoolSession } from "./session.ts";
import { startError, UsedWorkerExitError } from "./worker.ts";

afterEach(() => void vi.useRealTimers());

const delay = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const shortDurationMs = fc.nat(30);

// How each worker behaves, in order of creation. About one in six fails to start. A worker crashes
// `lifetimeMs` after it has started, or never if `lifetimeMs` is null. Workers beyond the end of the list
// never fail.
const arbitraryWorkerPlans = fc.array(
  fc.record({
    startMs: shortDurationMs,
    failsToStart: fc.nat(5).map((n) => n === 0),
    lifetimeMs: fc.option(fc.nat(200)),
    stopMs: shortDurationMs,
  }),
  { maxLength: 12 },
);
// When each request arrives, the calls that it makes, and when its client gives up (null for never).
const arbitraryRequestPlans = fc.array(
  fc.record({
    arrivesAtMs: fc.nat(150),
    callDurationsMs: fc.array(shortDurationMs, { minLength: 1, maxLength: 4 }),
    callsInParallel: fc.boolean(),
    retriesOnNewWorker: fc.boolean(),
    abortsAfterMs: fc.option(shortDurationMs, { freq: 2 }),
  }),
  { minLength: 1, maxLength: 15 },
);
const arbitraryOptions = fc.record({
  maxWorkers: fc.integer({ min: 1, max: 4 }),
  maxRequests: fc.constantFrom(1, 2, Number.POSITIVE_INFINITY),
});

/**
 * Returns a worker factory, and a record of what its workers observe. Each payload has a unique `name`,
 * and the worker replies with that name.
 */
function simulatedWorkers(workerPlans) {
  const observed = {
    receivedCalls: [],
    crashedCalls: new Set(),
    /** The calls whose latest attempt crashed a used worker, and which may be retried. */
    dueRetries: new Set(),
    retriesOnUsedWorkers: 0,
    runningCalls: 0,
    maxRunningCalls: 0,
    unstoppedWorkers: 0,
    overlapsOnOneWorker: 0,
  };
  const create = (workerId, onExit) => {
    const {
      startMs = 1,
      failsToStart = false,
      lifetimeMs = null,
      stopMs = 1,
    } = workerPlans[workerId - 1] ?? {};
    let isInCall = false;
    observed.unstoppedWorkers++;
    const worker = {
      usable: true,
      isUsed: false,
      async start() {
        await delay(startMs);
        if (failsToStart) throw startError("exited");
        if (lifetimeMs === null) return;
        void delay(lifetimeMs).then(() => {
          if (!worker.usable) return;
          worker.usable = false;
          onExit({ exit_code: 1 });
        });
      },
      async call({ payload }) {
        // `undefined` tells the pool that the call never reached the function, and so can be retried.
        if (!worker.usable) return undefined;
        const { name, durationMs, retriesOnNewWorker } = JSON.parse(chunksToString(payload));
        if (isInCall) observed.overlapsOnOneWorker++;
        isInCall = true;
        const wasUsed = worker.isUsed;
        worker.isUsed = true;
        if (!observed.dueRetries.delete(name)) observed.receivedCalls.push(name);
        else if (wasUsed) observed.retriesOnUsedWorkers++;
        observed.maxRunningCalls = Math.max(observed.maxRunningCalls, ++observed.runningCalls);
        await delay(durationMs);
        observed.runningCalls--;
        isInCall = false;
        if (worker.usable) return { bytes: name };
        (wasUsed && retriesOnNewWorker ? observed.dueRetries : observed.crashedCalls).add(name);
        throw wasUsed ? new UsedWorkerExitError(crashError()) : crashError();
      },
      async stop() {
        worker.usable = false;
        await delay(stopMs);
        observed.unstoppedWorkers--;
      },
    };
    return worker;
  };
  return { observed, factory: { create, maxSupportedWorkers: Number.POSITIVE_INFINITY, async close() {} } };
}

/** Makes the calls of one request, and resolves to the reply or the error of each. */
async function sendRequest(
  pool,
  { arrivesAtMs, callDurationsMs, callsInParallel, retriesOnNewWorker, abortsAfterMs },
  requestIndex,
  usesSpareWorkers,
) {
  await delay(arrivesAtMs);
  const controller = new AbortController();
  if (abortsAfterMs !== null) setTimeout(() => controller.abort("aborted"), abortsAfterMs);
  const session = new PoolSession(
    pool,
    { requestId: String(requestIndex), signal: controller.signal },
    usesSpareWorkers,
  );
  const outcomes = [];
  for (const [callIndex, durationMs] of callDurationsMs.entries()) {
    const name = `${requestIndex}.${callIndex}`;
    const payload = [json.from({ name, durationMs, retriesOnNewWorker })];
    const outcome = session.call("eval", payload, undefined, { retriesOnNewWorker }).then(
      ({ bytes }) => ({ name, reply: bytes }),
      (error) => ({ name, error: error.code ?? error }),
    );
    outcomes.push(callsInParallel ? outcome : await outcome);
  }
  return Promise.all(outcomes).finally(() => session.close());
}

test("every call settles, is sent again only as a retry on an unused worker, and fails only if it is aborted, its worker crashes or no worker can start", async () => {
  vi.useFakeTimers();
  await fc.assert(
    fc.asyncProperty(
      arbitraryWorkerPlans,
      arbitraryRequestPlans,
      arbitraryOptions,
      async (workerPlans, requestPlans, options) => {
        const { observed, factory } = simulatedWorkers(workerPlans);
        const pool = new Pool({ ...DEFAULT_OPTIONS, ...options, emit() {} }, factory);
        // As in `startPool`, a request may spread its calls over idle workers unless `maxRequests` is set.
        const usesSpareWorkers = options.maxRequests === Number.POSITIVE_INFINITY;
        const allRequests = Promise.all(
          requestPlans.map((request, index) => sendRequest(pool, request, index, usesSpareWorkers)),
        );
        await vi.advanceTimersByTimeAsync(50_000);
        // If a request is still pending, the empty list wins the race, and the test fails instead of hanging.
        const outcomes = await Promise.race([allRequests, []]);
        expect(outcomes).toHaveLength(requestPlans.length);

        // The pool may report UNAVAILABLE only after more than three failed starts. A crash counts as a
        // failed start if the worker has not been called yet.
        const faultyWorkers = workerPlans.filter((plan) => plan.failsToStart || plan.lifetimeMs !== null);
        const mayBeUnavailable = faultyWorkers.length > 3;
        for (const { name, reply, error } of outcomes.flat()) {
          if (observed.crashedCalls.has(name)) expect(error).toBe("FUNCTION_CRASHED");
          else if (error) expect(["aborted", mayBeUnavailable && "UNAVAILABLE"]).toContain(error);
          else expect(reply).toBe(name);
        }
        expect(new Set(observed.receivedCalls).size).toBe(observed.receivedCalls.length);
        expect(observed.maxRunningCalls).toBeLessThanOrEqual(options.maxWorkers);
        expect(pool.ready).toBe(true);

        // Closing twice must not stop any worker twice.
        await Promise.all([pool.close(), pool.close(), vi.runAllTimersAsync()]);
        expect(observed).toMatchObject({
          overlapsOnOneWorker: 0,
          retriesOnUsedWorkers: 0,
          unstoppedWorkers: 0,
        });
      },
    ),
  );
});

test.each([
  ["passing", "after four attempts", 4],
  ["lasting", "at once", 1],
  ["duplicate", "never", undefined],
])("a %s failure to start makes requests fail %s", async (kind, _, attemptsBeforeFailing) => {
  vi.useFakeTimers();
  const { factory } = simulatedWorkers(Array(6).fill({ failsToStart: true }));
  const create = vi.fn((...args) =>
    Object.assign(factory.create(...args), { classifyFailedStart: () => kind }),
  );
  const pool = new Pool({ ...DEFAULT_OPTIONS, emit() {} }, { ...factory, create });
  const outcome = pool.acquire("new").then(
    () => undefined,
    () => create.mock.calls.length,
  );
  await vi.advanceTimersByTimeAsync(50);
  expect(await outcome).toBe(attemptsBeforeFailing);
  await Promise.all([pool.close(), vi.runAllTimersAsync()]);
});
