// Each scenario makes the test function imitate a real SDK or a common kind of hand-written function.
// lf_toolkit is Lambda Feedback's Python SDK, and Wolfram and Lean are other languages in which functions are
// written. test-function/behaviour.ts describes the options that control the test function.
// A timeout of "1h" never expires during a scenario, so the program under test cannot pass by waiting for it.
import { setTimeout as sleep } from "node:timers/promises";
import {
  expectEqual,
  expectError,
  expectEvalSucceeds,
  expectResult,
  stopAndExpectCleanExit,
} from "../harness/expect.ts";
import type { Fixture, LaunchOptions } from "../harness/fixture.ts";
import type { WorkerBehaviour } from "../test-function/behaviour.ts";
import { ALL_TRANSPORTS, SOCKET_TRANSPORTS } from "../transports.ts";
import { type Scenario, SHORT_SEND_TIMEOUT } from "./scenario.ts";

/**
 * Sends several requests, crashes the worker, and sends another request. Whatever the program under test
 * detected about the function, such as how it delimits messages, must also apply to the replacement worker.
 */
async function expectWorksAcrossCrash(fixture: Fixture, options: LaunchOptions): Promise<void> {
  await fixture.startServer(options);
  // The function prints nothing, then text with no newline, and then a line that looks like a reply.
  for (const stdout of ["", "hello", '{"id": 1}\n']) await expectEvalSucceeds(fixture, { stdout });
  expectError(fixture, await fixture.client.evaluate(1, 1, { fault: "exit" }), "FUNCTION_CRASHED");
  await expectEvalSucceeds(fixture);
}

/**
 * Creates a scenario that runs `expectWorksAcrossCrash` on a hand-written function. `description` completes
 * the scenario's name, after "a function that".
 */
function handWritten(description: string, behaviour: WorkerBehaviour, env?: LaunchOptions["env"]): Scenario {
  return {
    name: `hand-written: the program supports a function that ${description}`,
    requires: ["handshakes"],
    run: (fixture) => expectWorksAcrossCrash(fixture, { behaviour, env }),
  };
}

/**
 * Makes every worker listen on the same hard-coded address. Then sends concurrent requests, which make the
 * program start extra workers, until the program warns that it will use only one worker.
 */
async function expectFallbackToOneWorker(fixture: Fixture, behaviour: WorkerBehaviour): Promise<void> {
  const env = { FUNCTION_MAX_PROCS: "3", FUNCTION_WORKER_START_TIMEOUT: "1500ms" };
  const program = await fixture.start({
    env,
    behaviour: { ...behaviour, skipsCallReports: true, address: fixture.address },
  });
  const sendThreeRequests = () => Promise.all([1, 2, 3].map(() => expectEvalSucceeds(fixture)));
  await fixture.poll("a warning that only one worker will be used", () =>
    sendThreeRequests().then(() => program.log.includes("one worker")),
  );
  await sendThreeRequests();
  await stopAndExpectCleanExit(fixture, program);
}

export const realFunctions: Scenario[] = [
  {
    name: "older lf_toolkit: a function that disconnects after every reply and has no healthcheck works without a restart",
    transports: SOCKET_TRANSPORTS,
    async run(fixture) {
      await fixture.start({ behaviour: { disconnectsAfterReply: true, lacksHealthcheck: true } });
      // Each case (an alternative answer) is a separate call, sent right after the previous reply.
      const cases = Array.from({ length: 30 }, (_, answer) => ({ answer, feedback: "" }));
      const httpResponse = await fixture.client.evaluate(29, "other", { cases });
      expectResult(httpResponse, { matched_case: 29, warnings: undefined });
      // -32601 is JSON-RPC's "Method not found".
      expectError(fixture, await fixture.client.command("healthcheck", {}), "FUNCTION_ERROR", /-32601/);
      await Promise.all(Array.from({ length: 30 }, () => expectEvalSucceeds(fixture)));
      expectEqual("the number of workers started", fixture.monitor.workers.length, 1);
    },
  },
  {
    name: "lf_toolkit: an exception that closes the connection fails that call, and the worker is reused",
    transports: ["ipc"],
    async run(fixture) {
      await fixture.start();
      const pid = await expectEvalSucceeds(fixture);
      expectError(fixture, await fixture.client.evaluate(1, 1, { fault: "disconnect" }), "FUNCTION_CRASHED");
      expectEqual("the pid of the next request's worker", await expectEvalSucceeds(fixture), pid);
    },
  },
  {
    name: 'lf_toolkit: a large call that gets several "id":null errors fails at once, and the next call succeeds',
    transports: ["ipc"],
    async run(fixture) {
      await fixture.start({
        env: { FUNCTION_WORKER_SEND_TIMEOUT: "1h" },
        behaviour: { splitsLongMessages: true },
      });
      expectError(
        fixture,
        await fixture.client.evaluate("x".repeat(20_000), 1),
        "FUNCTION_ERROR",
        /Parse error/,
      );
      await expectEvalSucceeds(fixture);
    },
  },
  {
    name: "lf_toolkit: if extra workers take over a hard-coded socket path, the program falls back to one worker",
    transports: ["ipc"],
    requires: ["parallel", "pool-settings"],
    run: (fixture) =>
      expectFallbackToOneWorker(fixture, { takesOverPath: true, disconnectsAfterReply: true }),
  },
  {
    name: "lf_toolkit: a worker that ignores SIGTERM after a timeout does not delay its replacement",
    transports: SOCKET_TRANSPORTS,
    requires: ["pool-settings"],
    async run(fixture) {
      const env = { ...SHORT_SEND_TIMEOUT, FUNCTION_WORKER_STOP_TIMEOUT: "1h" };
      await fixture.start({ env, behaviour: { stopsOn: "kill" } });
      expectError(fixture, await fixture.client.evaluate(1, 1, { fault: "hang" }), "TIMEOUT");
      await expectEvalSucceeds(fixture);
    },
  },
  ...[true, false].map(
    (takesOverPath): Scenario => ({
      name: `requests succeed after a timeout, even if the replacement worker ${takesOverPath ? "takes over" : "at first fails to bind"} a hard-coded socket path`,
      transports: ["ipc"],
      requires: ["pool-settings"],
      async run(fixture) {
        const env = {
          ...SHORT_SEND_TIMEOUT,
          FUNCTION_WORKER_STOP_TIMEOUT: "1s",
          FUNCTION_WORKER_START_TIMEOUT: "1h",
        };
        // A worker that has timed out keeps listening on the socket path until it is killed, 1 s later.
        await fixture.start({ env, behaviour: { stopsOn: "kill", address: fixture.address, takesOverPath } });
        for (let round = 0; round < 2; round++) {
          expectError(fixture, await fixture.client.evaluate(1, 1, { fault: "hang" }), "TIMEOUT");
          await expectEvalSucceeds(fixture);
        }
      },
    }),
  ),
  {
    name: "lf_toolkit: a worker that hangs after printing a traceback is replaced, and the traceback is logged",
    async run(fixture) {
      const program = await fixture.start({ env: SHORT_SEND_TIMEOUT, behaviour: { stopsOn: "both" } });
      const stderr = "Traceback (most recent call last):\nValueError: raised\n";
      expectError(fixture, await fixture.client.evaluate(1, 1, { stderr, fault: "hang" }), "TIMEOUT");
      await expectEvalSucceeds(fixture);
      await program.waitForLog("ValueError: raised");
    },
  },
  {
    name: "lf_toolkit: calls succeed when printed output is flushed in 8 KB blocks, with no newline before a reply's header",
    async run(fixture) {
      await fixture.start({ behaviour: { buffersPrints: true } });
      const debugOutput = { stdout: `${"debug ".repeat(150)}\n`, stderr: `${"log ".repeat(50)}\n` };
      // 400 calls print about 80 KB on stderr, which would fill the pipe if the program did not read it.
      for (let call = 0; call < 400; call++) await expectEvalSucceeds(fixture, debugOutput);
      expectEqual("the number of workers started", fixture.monitor.workers.length, 1);
    },
  },
  {
    name: "lf_toolkit: a worker that needs both SIGTERM and a closed stdin is stopped cleanly",
    async run(fixture) {
      const program = await fixture.start({
        env: { FUNCTION_WORKER_STOP_TIMEOUT: "1h" },
        behaviour: { stopsOn: "both" },
      });
      await expectEvalSucceeds(fixture);
      await stopAndExpectCleanExit(fixture, program);
    },
  },
  {
    name: "lf_toolkit: a result with an unquoted NaN or Infinity fails that call at once",
    transports: ALL_TRANSPORTS,
    async run(fixture) {
      await fixture.start({ env: { FUNCTION_WORKER_SEND_TIMEOUT: "1h" } });
      for (const number of ["NaN", "-Infinity"]) {
        const httpResponse = await fixture.client.evaluate(1, 1, {
          result: `{"is_correct":true,"score":${number}}`,
        });
        expectError(fixture, httpResponse, "INVALID_RESULT", /NaN/);
        await expectEvalSucceeds(fixture);
      }
    },
  },
  {
    name: "lf_toolkit: an error that is a plain string in the response file is passed on, despite exit status 0",
    transports: ["file"],
    async run(fixture) {
      await fixture.start();
      const httpResponse = await fixture.client.evaluate(1, 1, {
        reply: '{"command":"eval","error":"no such unit"}',
      });
      expectError(fixture, httpResponse, "FUNCTION_ERROR", /"message":"no such unit"/);
    },
  },
  {
    name: "lf_toolkit: a slow start does not count against the send timeout",
    transports: ["stdio", "ipc"],
    requires: ["pool-settings"],
    async run(fixture) {
      await fixture.startServer({
        env: { FUNCTION_WORKER_SEND_TIMEOUT: "1500ms" },
        // The worker takes 2 s to start, and then has the default behaviour, `{}`.
        behaviour: () => sleep(2000, {}),
      });
      await expectEvalSucceeds(fixture);
    },
  },
  {
    name: "Wolfram: the program supports a function that needs integer ids, returns errors with HTTP 200, and then disconnects",
    transports: ["tcp", "http"],
    async run(fixture) {
      await fixture.start({
        behaviour: { needsIntegerId: true, disconnectsAfterReply: fixture.transport === "http" },
      });
      for (let call = 0; call < 20; call++) await expectEvalSucceeds(fixture);
      expectError(fixture, await fixture.client.evaluate(1, 1, { fault: "error" }), "FUNCTION_ERROR");
    },
  },
  {
    name: "Wolfram: if extra workers keep running after failing to bind a hard-coded port, the program falls back to one worker",
    transports: ["tcp"],
    requires: ["parallel", "pool-settings"],
    run: (fixture) => expectFallbackToOneWorker(fixture, { survivesFailedBind: true }),
  },
  {
    // In the flat format, `response` and `answer` are top-level fields of the message.
    name: "Lean: the program supports a function that uses the flat message format, and reports an error by exiting with status 1",
    transports: ["file", "stdio"],
    requires: ["flat"],
    run: (fixture) =>
      expectWorksAcrossCrash(fixture, {
        env: { FUNCTION_MESSAGE_FORMAT: "flat" },
        behaviour: { flat: true },
      }),
  },
  // On stdio, the program has to discover whether the function expects Content-Length headers or one message
  // per line. shimmy finds out by calling `shimmy/ping`, a method that these functions do not implement.
  handWritten("reads lines, and ignores headers", { framing: "lenient-lines" }),
  handWritten("reads lines, and crashes on a header", { framing: "strict-lines" }),
  handWritten("crashes on an unknown method", { unknownMethods: "fatal" }),
  handWritten("reads lines, and crashes on an unknown method", {
    framing: "lenient-lines",
    unknownMethods: "fatal",
  }),
  handWritten(
    "crashes on a header and on an unknown method, given FUNCTION_RPC_FRAMING=line",
    { framing: "strict-lines", unknownMethods: "fatal" },
    { FUNCTION_RPC_FRAMING: "line" },
  ),
  handWritten(
    "never replies to an unknown method",
    { unknownMethods: "ignored" },
    { FUNCTION_WORKER_START_TIMEOUT: "1s" },
  ),
  {
    name: "hand-written: a crash at start-up does not make the next worker use the wrong framing",
    requires: ["handshakes"],
    run: (fixture) =>
      expectWorksAcrossCrash(fixture, {
        // Only the first worker crashes, with exit status 1.
        behaviour: (workerIndex) => (workerIndex === 0 ? { exitStatusAtStart: 1 } : {}),
      }),
  },
  {
    name: "hand-written: the program supports a function that exits after each evaluation",
    requires: ["handshakes"],
    async run(fixture) {
      await fixture.start({ behaviour: { exitsAfterEval: true } });
      // Each case (an alternative answer) is a separate call, and so needs a new worker.
      const cases = [1, 2, 3, 4, 5].map((answer) => ({ answer, feedback: "", mark: 1 }));
      expectResult(await fixture.client.evaluate(5, 0, { cases }), { is_correct: true, warnings: undefined });
    },
  },
  {
    name: "hand-written: the program supports a function that uses Content-Length headers on a socket, given FUNCTION_RPC_FRAMING=header",
    transports: ["ipc", "tcp"],
    requires: ["handshakes"],
    run: (fixture) =>
      expectWorksAcrossCrash(fixture, {
        env: { FUNCTION_RPC_FRAMING: "header" },
        behaviour: { framing: "headers" },
      }),
  },
  {
    name: "hand-written: the program supports a function that pretty-prints its replies, with no final newline",
    transports: ["ipc", "tcp"],
    async run(fixture) {
      await fixture.start({ behaviour: { indentsReplies: true } });
      for (let call = 0; call < 3; call++) await expectEvalSucceeds(fixture);
    },
  },
];
