// Each scenario gives the test function the habits of an SDK or a kind of function that is in use.
import { setTimeout as sleep } from "node:timers/promises";
import { SOCKETS, WIRES } from "../features.ts";
import type { Traits } from "../function/orders.ts";
import { expectCleanStop, expectError, expectResult, expectSame, expectService } from "../harness/expect.ts";
import type { Setup, Trial } from "../harness/trial.ts";
import { type Scenario, SHORT_SEND_TIMEOUT } from "./scenario.ts";

/** Several requests in a row, then a crash, then more: what was learnt must outlast the worker. */
async function expectToWork(trial: Trial, setup: Setup): Promise<void> {
  await trial.serve(setup);
  for (const stdout of ["", "hello", '{"id": 1}\n']) await expectService(trial, { stdout });
  expectError(trial, await trial.client.evaluate(1, 1, { fault: "exit" }), "FUNCTION_CRASHED");
  await expectService(trial);
}

function handWritten(name: string, traits: Traits, env?: Setup["env"]): Scenario {
  return {
    name: `hand-written: ${name}`,
    needs: ["handshakes"],
    run: (trial) => expectToWork(trial, { traits, env }),
  };
}

/** Keeps requests waiting until the program has found out that only one worker can listen. */
async function expectOneWorker(trial: Trial, traits: Traits): Promise<void> {
  const env = { FUNCTION_MAX_PROCS: "3", FUNCTION_WORKER_START_TIMEOUT: "1500ms" };
  const program = await trial.start({ env, traits: { ...traits, quiet: true, address: trial.address } });
  const threeAtOnce = () => Promise.all([1, 2, 3].map(() => expectService(trial)));
  await trial.poll("a warning about one worker", () =>
    threeAtOnce().then(() => program.log.includes("one worker")),
  );
  await threeAtOnce();
  await expectCleanStop(trial, program);
}

export const realFunctions: Scenario[] = [
  {
    name: "older lf_toolkit: hangs up after every reply, and has no healthcheck",
    wires: SOCKETS,
    async run(trial) {
      await trial.start({ traits: { hangsUpAfterReply: true, lacksHealthcheck: true } });
      const cases = Array.from({ length: 30 }, (_, answer) => ({ answer, feedback: "" }));
      const answer = await trial.client.evaluate(29, "other", { cases });
      expectResult(answer, { matched_case: 29, warnings: undefined });
      expectError(trial, await trial.client.command("healthcheck", {}), "FUNCTION_ERROR", /-32601/);
      await Promise.all(Array.from({ length: 30 }, () => expectService(trial)));
      expectSame("workers started", trial.watch.workers.length, 1);
    },
  },
  {
    name: "lf_toolkit: a handler that raises closes the connection",
    wires: ["ipc"],
    async run(trial) {
      await trial.start();
      const worker = await expectService(trial);
      expectError(trial, await trial.client.evaluate(1, 1, { fault: "hang-up" }), "FUNCTION_CRASHED");
      expectSame("the process that serves next", await expectService(trial), worker);
    },
  },
  {
    name: 'lf_toolkit: a long request gets several "id":null errors',
    wires: ["ipc"],
    async run(trial) {
      await trial.start({ env: { FUNCTION_WORKER_SEND_TIMEOUT: "1h" }, traits: { smallReads: true } });
      expectError(trial, await trial.client.evaluate("x".repeat(20_000), 1), "FUNCTION_ERROR", /Parse error/);
      await expectService(trial);
    },
  },
  {
    name: "lf_toolkit: a second worker takes over a hard-coded path",
    wires: ["ipc"],
    needs: ["parallel", "pool-settings"],
    run: (trial) => expectOneWorker(trial, { takesOverPath: true, hangsUpAfterReply: true }),
  },
  {
    name: "lf_toolkit: a worker that ignores SIGTERM after a timeout does not hold up its successor",
    wires: SOCKETS,
    needs: ["pool-settings"],
    async run(trial) {
      const env = { ...SHORT_SEND_TIMEOUT, FUNCTION_WORKER_STOP_TIMEOUT: "1h" };
      await trial.start({ env, traits: { stopsOn: "kill" } });
      expectError(trial, await trial.client.evaluate(1, 1, { fault: "hang" }), "TIMEOUT");
      await expectService(trial);
    },
  },
  ...[true, false].map(
    (takesOverPath): Scenario => ({
      name: `a successor that ${takesOverPath ? "takes over" : "fails to bind"} a hard-coded path still serves`,
      wires: ["ipc"],
      needs: ["pool-settings"],
      async run(trial) {
        const env = {
          ...SHORT_SEND_TIMEOUT,
          FUNCTION_WORKER_STOP_TIMEOUT: "1s",
          FUNCTION_WORKER_START_TIMEOUT: "1h",
        };
        await trial.start({ env, traits: { stopsOn: "kill", address: trial.address, takesOverPath } });
        for (let round = 0; round < 2; round++) {
          expectError(trial, await trial.client.evaluate(1, 1, { fault: "hang" }), "TIMEOUT");
          await expectService(trial);
        }
      },
    }),
  ),
  {
    name: "lf_toolkit: after a traceback it never answers again",
    async run(trial) {
      const program = await trial.start({ env: SHORT_SEND_TIMEOUT, traits: { stopsOn: "both" } });
      const stderr = "Traceback (most recent call last):\nValueError: raised\n";
      expectError(trial, await trial.client.evaluate(1, 1, { stderr, fault: "hang" }), "TIMEOUT");
      await expectService(trial);
      await program.logs("ValueError: raised");
    },
  },
  {
    name: "lf_toolkit: prints arrive late, in 8 KB lumps, glued to a header",
    async run(trial) {
      await trial.start({ traits: { buffersPrints: true } });
      const chatter = { stdout: `${"debug ".repeat(150)}\n`, stderr: `${"log ".repeat(50)}\n` };
      // Enough calls for stderr to fill a pipe that nobody drains.
      for (let call = 0; call < 400; call++) await expectService(trial, chatter);
      expectSame("workers started", trial.watch.workers.length, 1);
    },
  },
  {
    name: "lf_toolkit: stops only on SIGTERM and a closed stdin together",
    async run(trial) {
      const program = await trial.start({
        env: { FUNCTION_WORKER_STOP_TIMEOUT: "1h" },
        traits: { stopsOn: "both" },
      });
      await expectService(trial);
      await expectCleanStop(trial, program);
    },
  },
  {
    name: "lf_toolkit: a bare NaN or Infinity fails that call at once",
    wires: WIRES,
    async run(trial) {
      await trial.start({ env: { FUNCTION_WORKER_SEND_TIMEOUT: "1h" } });
      for (const number of ["NaN", "-Infinity"]) {
        const answer = await trial.client.evaluate(1, 1, { result: `{"is_correct":true,"score":${number}}` });
        expectError(trial, answer, "INVALID_RESULT", /NaN/);
        await expectService(trial);
      }
    },
  },
  {
    name: "lf_toolkit: in a file, an error is a string and the status is 0",
    wires: ["file"],
    async run(trial) {
      await trial.start();
      const answer = await trial.client.evaluate(1, 1, {
        reply: '{"command":"eval","error":"no such unit"}',
      });
      expectError(trial, answer, "FUNCTION_ERROR", /"message":"no such unit"/);
    },
  },
  {
    name: "lf_toolkit: a slow start does not count against the send timeout",
    wires: ["stdio", "ipc"],
    needs: ["pool-settings"],
    async run(trial) {
      await trial.serve({ env: { FUNCTION_WORKER_SEND_TIMEOUT: "1500ms" }, traits: () => sleep(2000, {}) });
      await expectService(trial);
    },
  },
  {
    name: "Wolfram: needs an integer id, and its HTTP server says 200 and closes",
    wires: ["tcp", "http"],
    async run(trial) {
      await trial.start({ traits: { needsIntegerId: true, hangsUpAfterReply: trial.wire === "http" } });
      for (let call = 0; call < 20; call++) await expectService(trial);
      expectError(trial, await trial.client.evaluate(1, 1, { fault: "error" }), "FUNCTION_ERROR");
    },
  },
  {
    name: "Wolfram: lives on after failing to bind a hard-coded port",
    wires: ["tcp"],
    needs: ["parallel", "pool-settings"],
    run: (trial) => expectOneWorker(trial, { survivesFailedBind: true }),
  },
  {
    name: "Lean: flat messages, and an error is status 1 with stderr only",
    wires: ["file", "stdio"],
    needs: ["flat"],
    run: (trial) => expectToWork(trial, { env: { FUNCTION_MESSAGE_FORMAT: "flat" }, traits: { flat: true } }),
  },
  handWritten("reads lines, and passes over headers", { framing: "lenient-lines" }),
  handWritten("reads lines, and dies on a header", { framing: "strict-lines" }),
  handWritten("dies on an unknown method", { unknownMethods: "fatal" }),
  handWritten("reads lines, and dies on an unknown method", {
    framing: "lenient-lines",
    unknownMethods: "fatal",
  }),
  handWritten(
    "dies on a header and on an unknown method, with the framing set",
    { framing: "strict-lines", unknownMethods: "fatal" },
    { FUNCTION_RPC_FRAMING: "line" },
  ),
  handWritten(
    "ignores an unknown method",
    { unknownMethods: "ignored" },
    { FUNCTION_WORKER_START_TIMEOUT: "1s" },
  ),
  {
    name: "hand-written: a failed start leaves no function on the wrong framing",
    needs: ["handshakes"],
    run: (trial) => expectToWork(trial, { traits: (start) => (start === 0 ? { exitsAtStart: 1 } : {}) }),
  },
  {
    name: "hand-written: exits after each evaluation",
    needs: ["handshakes"],
    async run(trial) {
      await trial.start({ traits: { exitsAfterEval: true } });
      const cases = [1, 2, 3, 4, 5].map((answer) => ({ answer, feedback: "", mark: 1 }));
      expectResult(await trial.client.evaluate(5, 0, { cases }), { is_correct: true, warnings: undefined });
    },
  },
  {
    name: "hand-written: headers on a socket",
    wires: ["ipc", "tcp"],
    needs: ["handshakes"],
    run: (trial) =>
      expectToWork(trial, { env: { FUNCTION_RPC_FRAMING: "header" }, traits: { framing: "headers" } }),
  },
  {
    name: "hand-written: indented replies with no final newline",
    wires: ["ipc", "tcp"],
    async run(trial) {
      await trial.start({ traits: { indentsReplies: true } });
      for (let call = 0; call < 3; call++) await expectService(trial);
    },
  },
];
