// The warm-up: the program under test reads requests from a file, and sends them to each new worker before using
// that worker. Options such as `hold` and `fault` control the test function; see test-function/behaviour.ts.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  expectEqual,
  expectError,
  expectEvalSucceeds,
  expectMetrics,
  expectResult,
  expectStartupFailure,
  expectThat,
} from "../harness/expect.ts";
import type { Fixture } from "../harness/fixture.ts";
import type { CallOptions } from "../test-function/behaviour.ts";
import { RPC_TRANSPORTS } from "../transports.ts";
import { allRequire, EXIT_INVALID_SETTING, type Scenario } from "./scenario.ts";

const requestLine = (response: string, params: CallOptions = {}) =>
  JSON.stringify({ response, answer: "answer", params });

/** Writes a warm-up file, and returns the setting that names it. */
function warmUpFile({ folder }: Fixture, ...lines: string[]) {
  const file = join(folder, "warmup.jsonl");
  writeFileSync(file, lines.join("\n"));
  return { FUNCTION_WARMUP: file };
}

/** Expects the function to have been called with these responses, in this order, and with no others. */
async function expectCalls({ monitor }: Fixture, responses: string[]): Promise<void> {
  await monitor.waitForCall(responses.at(-1) ?? "");
  expectEqual("the responses that reached the function", monitor.responsesReceived, responses);
}

const scenarios: Scenario[] = [
  {
    name: "a worker is ready only after it has replied to every warm-up request",
    requires: ["ready"],
    async run(fixture) {
      const { client, monitor } = fixture;
      await fixture.start({
        env: warmUpFile(fixture, requestLine("first"), requestLine("last", { hold: true })),
      });
      const { worker } = await monitor.waitForCall("last");
      const waiting = await client.submit("student");
      expectEqual("the status of /ready during the warm-up", (await client.get("/ready")).status, 503);
      await expectCalls(fixture, ["first", "last"]);
      worker.release();
      expectResult(await waiting.httpResponse, { is_correct: true, pid: worker.pid });
      expectEqual("the status of /ready after the warm-up", (await client.get("/ready")).status, 200);
    },
  },
  {
    name: "warm-up calls count towards neither a worker's request limit nor the metrics",
    requires: ["pool-settings", "metrics"],
    async run(fixture) {
      const responses = ["one", "two", "three"];
      const warmUpEnv = warmUpFile(fixture, ...responses.map((response) => requestLine(response)));
      await fixture.start({ env: { ...warmUpEnv, FUNCTION_WORKER_MAX_REQUESTS: "2" } });
      const pids: unknown[] = [];
      for (const response of ["a", "b", "c"])
        pids.push(expectResult(await fixture.client.evaluate(response, response), { is_correct: true }).pid);
      const usedFirstWorker = pids.map((pid) => pid === pids[0]);
      expectEqual("whether the first worker handled each request", usedFirstWorker, [true, true, false]);
      // The second worker repeats the warm-up before it handles "c".
      await expectCalls(fixture, [...responses, "a", "b", ...responses, "c"]);
      await expectMetrics(fixture, {
        'requests_total{command="eval",outcome="ok"}': 3,
        'function_duration_seconds_count{command="eval"}': 3,
      });
    },
  },
  {
    name: "an error from a warm-up call is logged as a warning, and the worker is still used",
    async run(fixture) {
      const env = warmUpFile(fixture, requestLine("failing", { fault: "error" }), requestLine("next"));
      const program = await fixture.start({ env });
      const { worker } = await fixture.monitor.waitForCall("failing");
      expectEqual("the worker's pid", await expectEvalSucceeds(fixture), worker.pid);
      await fixture.monitor.waitForCall("next");
      await program.waitForLog("error from the function");
      const line = program.findLogLine("error from the function");
      expectThat(line?.includes('"level":"warn"'), `expected a warning, got ${line}`);
    },
  },
  {
    name: "a worker that hangs in a warm-up call is stopped, and requests get a 503",
    requires: ["pool-settings", "ready"],
    async run(fixture) {
      const { client, monitor } = fixture;
      const warmUpEnv = warmUpFile(fixture, requestLine("hanging", { fault: "hang" }));
      await fixture.start({ env: { ...warmUpEnv, FUNCTION_WORKER_START_TIMEOUT: "1s" } });
      await monitor.waitForExit((await monitor.waitForCall("hanging")).worker);
      expectError(fixture, await client.evaluate("student", "student"), "UNAVAILABLE");
      expectEqual("the status of /ready", (await client.get("/ready")).status, 503);
    },
  },
  {
    name: "an invalid or missing warm-up file stops start-up, and the log names the invalid line or the missing file",
    requires: ["start-checks"],
    async run(fixture) {
      for (const invalidLine of ['{"response": ', '{"answer": "no response"}'])
        await expectStartupFailure(
          fixture,
          warmUpFile(fixture, requestLine("valid"), invalidLine),
          EXIT_INVALID_SETTING,
          "line 2",
        );
      await expectStartupFailure(
        fixture,
        { FUNCTION_WARMUP: join(fixture.folder, "absent.json") },
        EXIT_INVALID_SETTING,
        "absent.json",
      );
      expectEqual("the number of workers started", fixture.monitor.workers.length, 0);
    },
  },
];

export const warmUp = allRequire(
  "warmup",
  scenarios.map((scenario) => ({ ...scenario, transports: RPC_TRANSPORTS })),
);
