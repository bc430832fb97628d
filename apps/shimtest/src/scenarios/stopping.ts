// Graceful and forced shutdown of the program under test. Options such as `hold` and `stopsOn` control the
// test function; see test-function/behaviour.ts.
import { setTimeout as sleep } from "node:timers/promises";
import {
  expectCleanExit,
  expectEqual,
  expectEvalSucceeds,
  expectNoProcessesOrTempFiles,
  expectResult,
  stopAndExpectCleanExit,
} from "../harness/expect.ts";
import type { Fixture } from "../harness/fixture.ts";
import type { Program } from "../harness/program.ts";
import { ALL_TRANSPORTS } from "../transports.ts";
import type { Scenario } from "./scenario.ts";

/** Resolves to the HTTP status of a GET request, or to undefined if the connection fails. */
const statusOf = async ({ client }: Fixture, path: string) =>
  (await client.get(path).catch(() => undefined))?.status;
/** A closed port shows that the program has received the signal and has begun to stop. */
const waitForPortToClose = (fixture: Fixture) =>
  fixture.poll("the port to close", async () => (await statusOf(fixture, "/health")) === undefined);

/** Signals the program during a request, and expects the request to finish before a clean exit. */
async function expectGracefulStop(
  fixture: Fixture,
  sendSignal: (program: Program) => Promise<void>,
): Promise<void> {
  const program = await fixture.start();
  const { httpResponse } = await fixture.client.submit("running", { hold: true });
  const { worker } = await fixture.monitor.waitForCall("running");
  await sendSignal(program);
  await waitForPortToClose(fixture);
  worker.release();
  expectResult(await httpResponse, { is_correct: true });
  await expectCleanExit(fixture, program);
}

export const stopping: Scenario[] = [
  {
    name: "SIGTERM leaves no process, socket or file",
    transports: ALL_TRANSPORTS,
    async run(fixture) {
      const program = await fixture.start();
      await expectEvalSucceeds(fixture);
      await stopAndExpectCleanExit(fixture, program);
    },
  },
  {
    name: "SIGINT leaves no process, socket or file",
    async run(fixture) {
      const program = await fixture.start();
      program.signal("SIGINT");
      await expectCleanExit(fixture, program);
    },
  },
  ...(["SIGQUIT", "SIGHUP", "SIGUSR2", "SIGALRM", "SIGXCPU"] as const).map(
    (signal): Scenario => ({
      name: `${signal} lets a running request finish, and leaves no process behind`,
      transports: ["ipc"],
      requires: ["forced-stop"],
      run: (fixture) => expectGracefulStop(fixture, async (program) => program.signal(signal)),
    }),
  ),
  {
    name: "a SIGINT that is delivered twice, as under npm run, still lets a running request finish",
    requires: ["forced-stop"],
    run: (fixture) =>
      expectGracefulStop(fixture, async (program) => {
        program.signal("SIGINT");
        // Without a pause, the operating system would merge the two signals into one.
        await sleep(5);
        program.signal("SIGINT");
      }),
  },
  {
    name: "SIGTERM stops the program cleanly while the function is still starting",
    transports: ["stdio", "ipc"],
    async run(fixture) {
      const program = fixture.launch({ behaviour: { neverReady: true } });
      await fixture.monitor.waitForStartOfWorker(0);
      await stopAndExpectCleanExit(fixture, program);
    },
  },
  {
    name: "after SIGTERM, running and queued requests finish before the program exits",
    transports: ["stdio", "file"],
    async run(fixture) {
      const program = await fixture.start();
      const running = await fixture.client.submit("running", { hold: true });
      const { worker } = await fixture.monitor.waitForCall("running");
      const waiting = await fixture.client.submit("waiting");
      program.signal("SIGTERM");
      await waitForPortToClose(fixture);
      worker.release();
      expectResult(await running.httpResponse, { is_correct: true });
      expectResult(await waiting.httpResponse, { is_correct: true });
      await expectCleanExit(fixture, program);
    },
  },
  {
    name: "during SHUTDOWN_DELAY, /ready returns 503 but requests are still served",
    requires: ["ready"],
    async run(fixture) {
      const program = await fixture.start({ env: { SHUTDOWN_DELAY: "1h" } });
      await expectEvalSucceeds(fixture);
      expectEqual("the status of /ready", await statusOf(fixture, "/ready"), 200);
      program.signal("SIGTERM");
      await fixture.poll("/ready to return 503", async () => (await statusOf(fixture, "/ready")) === 503);
      await expectEvalSucceeds(fixture);
    },
  },
  {
    name: "a second SIGTERM stops the program and its workers without waiting for a stuck request",
    transports: ["stdio", "ipc", "file"],
    requires: ["forced-stop"],
    async run(fixture) {
      const env = { FUNCTION_WORKER_SEND_TIMEOUT: "1h", FUNCTION_WORKER_STOP_TIMEOUT: "1h" };
      const program = await fixture.start({ env, behaviour: { stopsOn: "kill" } });
      await fixture.client.submit("stuck", { fault: "hang" });
      await fixture.monitor.waitForCall("stuck");
      program.signal("SIGTERM");
      await waitForPortToClose(fixture);
      await program.forceStop();
      await expectNoProcessesOrTempFiles(fixture);
    },
  },
  {
    name: "a request that a second SIGTERM interrupts during a case gets no mark",
    transports: ["stdio", "ipc", "file"],
    requires: ["forced-stop"],
    async run(fixture) {
      const program = await fixture.start();
      // The response matches only this case (an alternative answer), whose call never finishes. A program
      // that ignored the interrupted case would wrongly mark the response as incorrect.
      const cases = [{ answer: "given", feedback: "", mark: 1, params: { hold: true } }];
      const pendingResponse = fixture.client.evaluate("given", "other", { cases }).catch(() => undefined);
      // The first call is for the main answer, and the second is for the case.
      await fixture.waiter.until("the case's call", () => fixture.monitor.calls.length === 2);
      program.signal("SIGTERM");
      await waitForPortToClose(fixture);
      await program.forceStop();
      expectEqual("the result", (await pendingResponse)?.result, undefined);
    },
  },
  {
    name: "a worker that ignores SIGTERM is killed after the stop timeout",
    transports: ["stdio", "ipc"],
    async run(fixture) {
      const env = { FUNCTION_WORKER_STOP_TIMEOUT: "200ms" };
      const program = await fixture.start({ env, behaviour: { stopsOn: "kill" } });
      await expectEvalSucceeds(fixture);
      await stopAndExpectCleanExit(fixture, program);
    },
  },
  {
    name: "SIGTERM also stops the function's child processes",
    transports: ["stdio", "ipc", "file"],
    async run(fixture) {
      const program = await fixture.start({ env: { FUNCTION_WORKER_STOP_TIMEOUT: "200ms" } });
      const { httpResponse } = await fixture.client.submit("parent", { spawn: true, hold: true });
      await fixture.monitor.waitForChildProcess();
      (await fixture.monitor.waitForCall("parent")).worker.release();
      expectResult(await httpResponse);
      await stopAndExpectCleanExit(fixture, program);
    },
  },
];
