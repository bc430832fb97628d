// Scenarios for AWS Lambda's init phase, which ends when the program under test first polls for an event.
// With SnapStart, the phase ends when the program requests a snapshot. Lambda then saves the instance and
// restores it later.
import { setTimeout as sleep } from "node:timers/promises";
import {
  expectEqual,
  expectFailureExit,
  expectNoProcessesOrTempFiles,
  expectResult,
  expectThat,
  stopAndExpectCleanExit,
} from "../harness/expect.ts";
import { FakeRuntimeApi } from "../harness/fake-runtime-api.ts";
import { RPC_TRANSPORTS } from "../transports.ts";
import { allRequire, pausedStart } from "./scenario.ts";

/** How long Lambda allows an on-demand instance (the default kind) to initialise. */
const ON_DEMAND_LIMIT_MS = 10_000;
const SNAP_START = { AWS_LAMBDA_INITIALIZATION_TYPE: "snap-start" };
const REQUEST = { response: "x", answer: "x" };

export const lambdaInit = allRequire("lambda-timing", [
  {
    name: "the init phase ends within Lambda's 10 s limit, including the time that an entrypoint script takes",
    async run(fixture) {
      const { command, args } = fixture.profile;
      // The shell waits for 2 s, and then replaces itself with the program. "entrypoint" is the shell's $0.
      const entrypoint = ["-c", 'sleep 2; exec "$@"', "entrypoint", command, ...args];
      const profile = { ...fixture.profile, command: "/bin/sh", args: entrypoint };
      // The worker never becomes ready, so the program must stop waiting for it before the limit.
      const { api } = await FakeRuntimeApi.launch(fixture, { profile, behaviour: pausedStart().behaviour });
      const launchedAt = performance.now();
      await api.waitForPolls();
      const initMs = Math.round(performance.now() - launchedAt);
      expectThat(initMs < ON_DEMAND_LIMIT_MS, `the first poll came after ${initMs} ms`);
    },
  },
  {
    name: "with provisioned concurrency, Managed Instances or SnapStart, the init phase waits more than 10 s for a slow worker",
    async run(fixture) {
      // Lambda allows these three kinds of instance more than 10 s to initialise.
      const { behaviour, resume } = pausedStart();
      const launch = async (initializationType: string) => {
        const env = { AWS_LAMBDA_INITIALIZATION_TYPE: initializationType };
        const { api } = await FakeRuntimeApi.launch(fixture, { behaviour, env });
        return api;
      };
      const provisioned = await launch("provisioned-concurrency");
      const managed = await launch("lambda-managed-instances");
      const snapStart = await launch("snap-start");
      const apis = [provisioned, managed, snapStart];
      await sleep(ON_DEMAND_LIMIT_MS);
      const requestCounts = () =>
        apis.map((api) => ({ polls: api.waitingPollCount, snapshotRequests: api.snapshotRequests.length }));
      expectEqual(
        "each program's requests to the Runtime API before its worker is ready",
        requestCounts(),
        Array(3).fill({ polls: 0, snapshotRequests: 0 }),
      );
      resume();
      await Promise.all([
        provisioned.waitForPolls(),
        managed.waitForPolls(),
        snapStart.waitForSnapshotRequest(),
      ]);
      expectEqual(
        "snapshots requested",
        apis.map((api) => api.snapshotRequests.length),
        [0, 0, 1],
      );
      // Each program waited for its first worker, and did not replace it.
      expectEqual("the number of workers started", fixture.monitor.workers.length, 3);
    },
  },
  {
    name: "with SnapStart, the worker that started before the snapshot handles events after the restore",
    transports: RPC_TRANSPORTS,
    async run(fixture) {
      const { api } = await FakeRuntimeApi.launch(fixture, { env: SNAP_START });
      const snapshotRequest = await api.waitForSnapshotRequest();
      const { socket } = snapshotRequest;
      const { pid } = await fixture.monitor.waitForStartOfWorker(0);
      await fixture.monitor.waitForListeningCount(1);
      expectEqual("polls before the restore", api.waitingPollCount, 0);
      // Responding to the snapshot request tells the program that the instance has been restored.
      snapshotRequest.end();
      expectResult(await api.post(REQUEST), { is_correct: true, pid });
      // A restored instance must open new connections, because it may run much later and on another machine.
      expectThat(
        socket && !api.pollConnections.has(socket),
        "the program polled on a connection that it opened before the snapshot",
      );
      expectEqual("snapshots requested", api.snapshotRequests.length, 1);
    },
  },
  {
    name: "events are still handled if the Runtime API does not support snapshots",
    async run(fixture) {
      const { api } = await FakeRuntimeApi.launch(fixture, { env: SNAP_START });
      (await api.waitForSnapshotRequest()).writeHead(404).end();
      expectResult(await api.post(REQUEST), { is_correct: true });
    },
  },
  {
    name: "if the Runtime API returns 500 for a snapshot request, the program stops its workers and exits with an error",
    async run(fixture) {
      const { api, program } = await FakeRuntimeApi.launch(fixture, { env: SNAP_START });
      (await api.waitForSnapshotRequest()).writeHead(500).end();
      await expectFailureExit(program);
      await expectNoProcessesOrTempFiles(fixture);
    },
  },
  {
    name: "SIGTERM while the program waits for a SnapStart restore leaves no process or file behind",
    async run(fixture) {
      const { api, program } = await FakeRuntimeApi.launch(fixture, { env: SNAP_START });
      await api.waitForSnapshotRequest();
      await stopAndExpectCleanExit(fixture, program);
    },
  },
]);
