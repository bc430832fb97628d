// How the program under test recovers from workers that crash, hang, disconnect or fail to start. Options
// such as `fault` and `hold` control the test function; see test-function/behaviour.ts. `fixture.monitor`
// tracks the workers, and can look up a call by the student's response, such as "crash".

import {
  expectEqual,
  expectError,
  expectEvalSucceeds,
  expectResult,
  stopAndExpectCleanExit,
} from "../harness/expect.ts";
import { ALL_TRANSPORTS, RPC_TRANSPORTS, SOCKET_TRANSPORTS } from "../transports.ts";
import { type Scenario, SHORT_SEND_TIMEOUT } from "./scenario.ts";

export const faults: Scenario[] = [
  {
    name: "a function that exits during a call fails only that call, whatever its exit status",
    transports: ALL_TRANSPORTS,
    async run(fixture) {
      await fixture.start();
      // On the `file` transport, status 0 is a normal exit and not a crash.
      for (const status of fixture.transport === "file" ? [1, 255] : [0, 1, 255]) {
        const httpResponse = await fixture.client.evaluate("crash", "", { fault: "exit", status });
        // The pattern ends with a literal `}`, so that status 1 does not match an exit code such as 137.
        expectError(fixture, httpResponse, "FUNCTION_CRASHED", new RegExp(`"exit_code":${status}}`));
        await expectEvalSucceeds(fixture);
      }
    },
  },
  {
    name: "a SIGKILL during a call fails only that call, and the call is not retried",
    transports: ALL_TRANSPORTS,
    async run(fixture) {
      await fixture.start();
      const { httpResponse } = await fixture.client.submit("out of memory", { hold: true });
      // `kill` sends SIGKILL, as the kernel's out-of-memory killer does.
      (await fixture.monitor.waitForCall("out of memory")).worker.kill();
      expectError(fixture, await httpResponse, "FUNCTION_CRASHED", /"signal":"SIGKILL"/);
      await expectEvalSucceeds(fixture);
      expectEqual(
        "the number of times that the killed call ran",
        fixture.monitor.countCalls("out of memory"),
        1,
      );
    },
  },
  {
    name: "a worker that dies while idle is replaced before the next request",
    transports: RPC_TRANSPORTS,
    async run(fixture) {
      await fixture.start();
      await expectEvalSucceeds(fixture);
      (await fixture.monitor.waitForStartOfWorker(0)).kill();
      await fixture.monitor.waitForStartOfWorker(1);
      await expectEvalSucceeds(fixture);
    },
  },
  {
    name: "a crash does not fail the queued requests",
    transports: ["stdio", "ipc"],
    async run(fixture) {
      await fixture.start();
      const crashing = await fixture.client.submit("crash", { hold: true, fault: "exit" });
      const { worker } = await fixture.monitor.waitForCall("crash");
      const queued = [await fixture.client.submit("a"), await fixture.client.submit("b")];
      worker.release();
      expectError(fixture, await crashing.httpResponse, "FUNCTION_CRASHED");
      for (const { httpResponse } of queued) expectResult(await httpResponse, { is_correct: true });
    },
  },
  {
    name: "a crash is detected even if a child process keeps the worker's pipes open, and that child is stopped",
    transports: ["stdio", "file"],
    async run(fixture) {
      // With such a long timeout, the call ends only if the program detects the crash.
      const program = await fixture.start({ env: { FUNCTION_WORKER_SEND_TIMEOUT: "1h" } });
      const { httpResponse } = await fixture.client.submit("parent", {
        spawn: true,
        hold: true,
        fault: "exit",
      });
      await fixture.monitor.waitForChildProcess();
      (await fixture.monitor.waitForCall("parent")).worker.release();
      expectError(fixture, await httpResponse, "FUNCTION_CRASHED");
      await expectEvalSucceeds(fixture);
      await stopAndExpectCleanExit(fixture, program);
    },
  },
  {
    name: "a timeout fails only that call, and the worker is stopped",
    transports: ALL_TRANSPORTS,
    async run(fixture) {
      await fixture.start({ env: SHORT_SEND_TIMEOUT });
      expectError(fixture, await fixture.client.evaluate("stuck", "", { fault: "hang" }), "TIMEOUT");
      await expectEvalSucceeds(fixture);
      await fixture.monitor.waitForExit((await fixture.monitor.waitForCall("stuck")).worker);
    },
  },
  {
    name: "a reply that arrives after its call has timed out is not used for the next call",
    transports: ["stdio", "tcp"],
    async run(fixture) {
      const env = { ...SHORT_SEND_TIMEOUT, FUNCTION_WORKER_STOP_TIMEOUT: "500ms" };
      // The worker ignores SIGTERM, so it can still reply to the call that has timed out.
      await fixture.start({ env, behaviour: { stopsOn: "kill" } });
      expectError(fixture, await fixture.client.evaluate("late", "late", { hold: true }), "TIMEOUT");
      // The answer "other" makes this response incorrect, whereas the late reply has `is_correct: true`.
      const next = await fixture.client.submit("next", { echo: true }, "other");
      (await fixture.monitor.waitForCall("late")).worker.release();
      expectResult(await next.httpResponse, { is_correct: false, echo: "next" });
    },
  },
  {
    name: "a function that closes its connection during a call fails only that call, and its worker is not replaced",
    transports: SOCKET_TRANSPORTS,
    async run(fixture) {
      await fixture.start();
      const pid = await expectEvalSucceeds(fixture);
      // If a connection's second call fails, the function may be one that disconnects after every reply, so
      // the program is allowed to retry that call. This extra call makes the failing call the third, which
      // must not be retried.
      await expectEvalSucceeds(fixture);
      expectError(
        fixture,
        await fixture.client.evaluate("disconnect", "", { fault: "disconnect" }),
        "FUNCTION_CRASHED",
      );
      expectEqual("the pid of the next request's worker", await expectEvalSucceeds(fixture), pid);
      expectEqual(
        "the number of times that the disconnected call ran",
        fixture.monitor.countCalls("disconnect"),
        1,
      );
    },
  },
  {
    name: "requests get a 503 while the function cannot start, and succeed once it can",
    transports: ["stdio", "ipc"],
    requires: ["ready"],
    async run(fixture) {
      const { client } = fixture;
      // Every worker exits with status 3. Unlike `start`, `startServer` does not wait for a worker to listen.
      const program = await fixture.startServer({ behaviour: { exitStatusAtStart: 3 } });
      const refused = await client.evaluate(1, 1);
      expectError(fixture, refused, "UNAVAILABLE", /"exit_code":3/);
      expectEqual("whether Retry-After is set", "retry-after" in refused.headers, true);
      expectEqual("the status of /ready", (await client.get("/ready")).status, 503);
      expectEqual("the status of /health", (await client.get("/health")).status, 200);
      // With `exitStatusAtStart`, the test function prints this error before it exits.
      await program.waitForLog("No module named example");

      // From now on, workers start normally.
      fixture.monitor.behaviourFactory = () => ({});
      await fixture.poll("/ready to return 200", async () => (await client.get("/ready")).status === 200);
      await expectEvalSucceeds(fixture);
    },
  },
  {
    name: "a request succeeds even if the first three workers fail to start",
    transports: ["stdio", "tcp"],
    async run(fixture) {
      await fixture.startServer({
        behaviour: (workerIndex) => (workerIndex < 3 ? { exitStatusAtStart: 1 } : {}),
      });
      await expectEvalSucceeds(fixture);
    },
  },
  {
    name: "a worker that never listens is replaced after the start timeout",
    transports: ["ipc"],
    requires: ["pool-settings"],
    async run(fixture) {
      const env = { FUNCTION_WORKER_START_TIMEOUT: "2s" };
      await fixture.startServer({ env, behaviour: (workerIndex) => ({ neverReady: workerIndex === 0 }) });
      await expectEvalSucceeds(fixture);
      await fixture.monitor.waitForExit(await fixture.monitor.waitForStartOfWorker(0));
    },
  },
];
