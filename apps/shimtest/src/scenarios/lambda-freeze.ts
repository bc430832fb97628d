// AWS Lambda freezes an instance between invocations. These scenarios simulate a freeze by sending SIGSTOP to
// the program under test.
import { setTimeout as sleep } from "node:timers/promises";
import { expectResult } from "../harness/expect.ts";
import { FakeRuntimeApi } from "../harness/fake-runtime-api.ts";
import { RPC_TRANSPORTS } from "../transports.ts";
import { correctRequest, expectCorrectMark } from "./lambda-helpers.ts";
import { pausedStart, type Scenario } from "./scenario.ts";

export const lambdaFreeze: Scenario[] = [
  {
    name: "the next event succeeds even if the worker died while the instance was frozen",
    transports: RPC_TRANSPORTS,
    requires: ["freezing"],
    async run(fixture) {
      const { api, program } = await FakeRuntimeApi.launch(fixture);
      await fixture.monitor.waitForListeningCount(1);
      await expectCorrectMark(api);
      await api.waitForPolls();
      program.signal("SIGSTOP");
      const worker = await fixture.monitor.waitForStartOfWorker(0);
      worker.kill();
      await fixture.monitor.waitForExit(worker);
      // Send the next event while the program is still frozen. On resuming, the program finds both the event
      // and the worker's exit waiting to be handled.
      const pendingCheck = expectCorrectMark(api);
      await api.waitForDelivery();
      program.signal("SIGCONT");
      await pendingCheck;
    },
  },
  {
    name: "time spent frozen does not count towards a worker's start timeout",
    transports: ["ipc"],
    requires: ["freezing", "pool-settings"],
    async run(fixture) {
      const { behaviour, resume } = pausedStart();
      // The first worker is replaced after one request, and its replacement is still starting during the
      // freeze.
      const env = { FUNCTION_WORKER_MAX_REQUESTS: "1", FUNCTION_WORKER_START_TIMEOUT: "3s" };
      const { api, program } = await FakeRuntimeApi.launch(fixture, {
        env,
        behaviour: (workerIndex) => (workerIndex > 0 ? behaviour() : {}),
      });
      await expectCorrectMark(api);
      const { pid: replacementPid } = await fixture.monitor.waitForStartOfWorker(1);
      program.signal("SIGSTOP");
      // The freeze lasts longer than the start timeout of 3 s.
      await sleep(3500);
      program.signal("SIGCONT");
      resume();
      // Another pid would mean that the program timed out the replacement and started a third worker.
      expectResult(await api.post(correctRequest("x")), { pid: replacementPid });
    },
  },
];
