// AWS Lambda's init phase, which lasts until the program under test first polls for an event. With SnapStart,
// Lambda instead takes a snapshot of the initialised instance, and restores it later.
import { setTimeout as sleep } from "node:timers/promises";
import {
  expectEqual,
  expectFailureExit,
  expectNoLeftovers,
  expectResult,
  expectThat,
  stopAndExpectCleanExit,
} from "../harness/expect.ts";
import { FakeRuntimeApi } from "../harness/fake-runtime-api.ts";
import { RPC_TRANSPORTS } from "../transports.ts";
import { allRequire, pausedStart } from "./scenario.ts";

/** How long Lambda allows an on-demand instance to initialise. */
const ON_DEMAND_LIMIT_MS = 10_000;
const SNAP_START = { AWS_LAMBDA_INITIALIZATION_TYPE: "snap-start" };
const REQUEST = { response: "x", answer: "x" };

export const lambdaInit = allRequire("lambda-timing", [
  {
    name: "the time that an entrypoint takes counts against init's 10 s",
    async run(fixture) {
      const { command, args } = fixture.profile;
      const entrypoint = ["-c", 'sleep 2; exec "$@"', "entrypoint", command, ...args];
      const profile = { ...fixture.profile, command: "/bin/sh", args: entrypoint };
      const { api } = await FakeRuntimeApi.launch(fixture, { profile, behaviour: pausedStart().behaviour });
      const launchedAt = performance.now();
      await api.waitForPolls();
      const initMs = Math.round(performance.now() - launchedAt);
      expectThat(initMs < ON_DEMAND_LIMIT_MS, `the first poll came after ${initMs} ms`);
    },
  },
  {
    name: "provisioned concurrency, Managed Instances and SnapStart wait past 10 s for the worker",
    async run(fixture) {
      const { behaviour, resume } = pausedStart();
      const launch = async (AWS_LAMBDA_INITIALIZATION_TYPE: string) =>
        (await FakeRuntimeApi.launch(fixture, { behaviour, env: { AWS_LAMBDA_INITIALIZATION_TYPE } })).api;
      const provisioned = await launch("provisioned-concurrency");
      const managed = await launch("lambda-managed-instances");
      const snapStart = await launch("snap-start");
      const apis = [provisioned, managed, snapStart];
      await sleep(ON_DEMAND_LIMIT_MS);
      const requests = () =>
        apis.map((api) => ({ polls: api.waitingPolls, snapshotRequests: api.snapshotRequests.length }));
      expectEqual("requests during init", requests(), Array(3).fill({ polls: 0, snapshotRequests: 0 }));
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
      expectEqual("workers started", fixture.monitor.workers.length, 3);
    },
  },
  {
    name: "SnapStart's snapshot holds a ready worker, which serves after the restore",
    transports: RPC_TRANSPORTS,
    async run(fixture) {
      const { api } = await FakeRuntimeApi.launch(fixture, { env: SNAP_START });
      const snapshot = await api.waitForSnapshotRequest();
      const { socket } = snapshot;
      const { pid } = await fixture.monitor.waitForStart(0);
      await fixture.monitor.waitForListening(1);
      expectEqual("polls before the restore", api.waitingPolls, 0);
      snapshot.end();
      expectResult(await api.post(REQUEST), { is_correct: true, pid });
      expectThat(
        socket && !api.pollConnections.has(socket),
        "the program polls on a connection from before the snapshot",
      );
      expectEqual("snapshots requested", api.snapshotRequests.length, 1);
    },
  },
  {
    name: "if the API does not support snapshots, events are still answered",
    async run(fixture) {
      const { api } = await FakeRuntimeApi.launch(fixture, { env: SNAP_START });
      (await api.waitForSnapshotRequest()).writeHead(404).end();
      expectResult(await api.post(REQUEST), { is_correct: true });
    },
  },
  {
    name: "if the API answers the request for a snapshot with 500, it stops its workers and fails",
    async run(fixture) {
      const { api, program } = await FakeRuntimeApi.launch(fixture, { env: SNAP_START });
      (await api.waitForSnapshotRequest()).writeHead(500).end();
      await expectFailureExit(program);
      await expectNoLeftovers(fixture);
    },
  },
  {
    name: "SIGTERM while it waits for a restore leaves nothing",
    async run(fixture) {
      const { api, program } = await FakeRuntimeApi.launch(fixture, { env: SNAP_START });
      await api.waitForSnapshotRequest();
      await stopAndExpectCleanExit(fixture, program);
    },
  },
]);
