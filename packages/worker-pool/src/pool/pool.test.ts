// Tests the pool with simulated workers that can end at any moment. Real processes cannot be timed so precisely.
import { chunksToString, crashError, json } from "@shimmy/protocol/internal";
import * as fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { DEFAULT_OPTIONS } from "../options.ts";
import { startError } from "../workers/errors.ts";
import { Pool } from "./pool.ts";
import { PoolSession } from "./session.ts";

afterEach(() => void vi.useRealTimers());

const delay = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const ms = fc.nat(30);

const lives = fc.array(
  fc.record({
    startMs: ms,
    fails: fc.nat(5).map((n) => n === 0),
    livesMs: fc.option(fc.nat(200)),
    stopMs: ms,
  }),
  { maxLength: 12 },
);
const requests = fc.array(
  fc.record({
    atMs: fc.nat(150),
    callsMs: fc.array(ms, { minLength: 1, maxLength: 4 }),
    together: fc.boolean(),
    hangsUpAfterMs: fc.option(ms, { freq: 2 }),
  }),
  { minLength: 1, maxLength: 15 },
);
const sizes = fc.record({
  maxWorkers: fc.integer({ min: 1, max: 4 }),
  maxRequests: fc.constantFrom(1, 2, Number.POSITIVE_INFINITY),
});

function simulatedWorkers(plans) {
  const seen = { delivered: [], crashed: new Set(), running: 0, mostRunning: 0, unstopped: 0, overlaps: 0 };
  const create = (number, onExit) => {
    const { startMs = 1, fails = false, livesMs = null, stopMs = 1 } = plans[number - 1] ?? {};
    let calling = false;
    seen.unstopped++;
    const worker = {
      usable: true,
      mayHaveTakenAddress: false,
      async start() {
        await delay(startMs);
        if (fails) throw startError("exited");
        if (livesMs === null) return;
        void delay(livesMs).then(() => {
          if (!worker.usable) return;
          worker.usable = false;
          onExit({ exit_code: 1 });
        });
      },
      async call({ payload }) {
        if (!worker.usable) return undefined;
        const { name, takesMs } = JSON.parse(chunksToString(payload));
        if (calling) seen.overlaps++;
        calling = true;
        seen.delivered.push(name);
        seen.mostRunning = Math.max(seen.mostRunning, ++seen.running);
        await delay(takesMs);
        seen.running--;
        calling = false;
        if (worker.usable) return { bytes: name };
        seen.crashed.add(name);
        throw crashError();
      },
      async stop() {
        worker.usable = false;
        await delay(stopMs);
        seen.unstopped--;
      },
    };
    return worker;
  };
  return { seen, factory: { create, limit: Number.POSITIVE_INFINITY, async close() {} } };
}

async function play(pool, { atMs, callsMs, together, hangsUpAfterMs }, index, usesSpares) {
  await delay(atMs);
  const hangUp = new AbortController();
  if (hangsUpAfterMs !== null) setTimeout(() => hangUp.abort("hung up"), hangsUpAfterMs);
  const session = new PoolSession(pool, { requestId: String(index), signal: hangUp.signal }, usesSpares);
  const outcomes = [];
  for (const [call, takesMs] of callsMs.entries()) {
    const name = `${index}.${call}`;
    const outcome = session.call("eval", json`{"name":${name},"takesMs":${takesMs}}`).then(
      ({ bytes }) => ({ name, reply: bytes }),
      (error) => ({ name, error: error.code ?? error }),
    );
    outcomes.push(together ? outcome : await outcome);
  }
  return Promise.all(outcomes).finally(() => session.close());
}

test("every call ends, is sent at most once, and fails only with its own worker or with all of them", async () => {
  vi.useFakeTimers();
  await fc.assert(
    fc.asyncProperty(lives, requests, sizes, async (plans, planned, size) => {
      const { seen, factory } = simulatedWorkers(plans);
      const pool = new Pool({ ...DEFAULT_OPTIONS, ...size, emit() {} }, factory);
      const usesSpares = size.maxRequests === Number.POSITIVE_INFINITY;
      const playing = Promise.all(planned.map((request, index) => play(pool, request, index, usesSpares)));
      await vi.advanceTimersByTimeAsync(50_000);
      const outcomes = await Promise.race([playing, []]);
      expect(outcomes).toHaveLength(planned.length);

      const mayBeRefused = plans.filter(({ fails, livesMs }) => fails || livesMs !== null).length > 3;
      for (const { name, reply, error } of outcomes.flat()) {
        if (seen.crashed.has(name)) expect(error).toBe("FUNCTION_CRASHED");
        else if (error) expect(["hung up", mayBeRefused && "UNAVAILABLE"]).toContain(error);
        else expect(reply).toBe(name);
      }
      expect(new Set(seen.delivered).size).toBe(seen.delivered.length);
      expect(seen.mostRunning).toBeLessThanOrEqual(size.maxWorkers);
      expect(pool.ready).toBe(true);

      await Promise.all([pool.close(), pool.close(), vi.runAllTimersAsync()]);
      expect(seen).toMatchObject({ overlaps: 0, unstopped: 0 });
    }),
  );
});
