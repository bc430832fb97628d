import { setTimeout as sleep } from "node:timers/promises";
import { TRANSPORTS } from "../features.ts";
import {
  expectCleanStop,
  expectNothingLeft,
  expectResult,
  expectSame,
  expectThat,
} from "../harness/expect.ts";
import { RuntimeApi } from "../harness/runtime-api.ts";
import { heldStart, needing } from "./scenario.ts";

const ON_DEMAND_LIMIT_MS = 10_000;
const SNAP_START = { AWS_LAMBDA_INITIALIZATION_TYPE: "snap-start" };
const REQUEST = { response: "x", answer: "x" };

export const lambdaInit = needing("lambda-timing", [
  {
    name: "the time that an entrypoint takes counts against init's 10 s",
    async run(trial) {
      const { command, args } = trial.profile;
      const entrypoint = ["-c", 'sleep 2; exec "$@"', "entrypoint", command, ...args];
      const profile = { ...trial.profile, command: "/bin/sh", args: entrypoint };
      const { api } = await RuntimeApi.launch(trial, { profile, traits: heldStart().traits });
      const launchedAt = performance.now();
      await api.polled();
      const initMs = Math.round(performance.now() - launchedAt);
      expectThat(initMs < ON_DEMAND_LIMIT_MS, `the first poll came after ${initMs} ms`);
    },
  },
  {
    name: "provisioned concurrency, Managed Instances and SnapStart wait past 10 s for the worker",
    async run(trial) {
      const { traits, begin } = heldStart();
      const launch = async (AWS_LAMBDA_INITIALIZATION_TYPE: string) =>
        (await RuntimeApi.launch(trial, { traits, env: { AWS_LAMBDA_INITIALIZATION_TYPE } })).api;
      const provisioned = await launch("provisioned-concurrency");
      const managed = await launch("lambda-managed-instances");
      const snapStart = await launch("snap-start");
      const apis = [provisioned, managed, snapStart];
      await sleep(ON_DEMAND_LIMIT_MS);
      const requests = () =>
        apis.map((api) => ({ polls: api.waitingPolls, snapshots: api.snapshots.length }));
      expectSame("requests during init", requests(), Array(3).fill({ polls: 0, snapshots: 0 }));
      begin();
      await Promise.all([provisioned.polled(), managed.polled(), snapStart.snapshotRequested()]);
      expectSame(
        "snapshots requested",
        apis.map((api) => api.snapshots.length),
        [0, 0, 1],
      );
      expectSame("workers started", trial.watch.workers.length, 3);
    },
  },
  {
    name: "SnapStart's snapshot holds a ready worker, which serves after the restore",
    wires: TRANSPORTS,
    async run(trial) {
      const { api } = await RuntimeApi.launch(trial, { env: SNAP_START });
      const snapshot = await api.snapshotRequested();
      const { socket } = snapshot;
      const { pid } = await trial.watch.started(0);
      await trial.watch.listening(1);
      expectSame("polls before the restore", api.waitingPolls, 0);
      snapshot.end();
      expectResult(await api.post(REQUEST), { is_correct: true, pid });
      expectThat(socket && !api.pollers.has(socket), "it polls on a connection from before the snapshot");
      expectSame("snapshots requested", api.snapshots.length, 1);
    },
  },
  {
    name: "if the API does not support snapshots, events are still answered",
    async run(trial) {
      const { api } = await RuntimeApi.launch(trial, { env: SNAP_START });
      (await api.snapshotRequested()).writeHead(404).end();
      expectResult(await api.post(REQUEST), { is_correct: true });
    },
  },
  {
    name: "if the API answers the request for a snapshot with 500, it stops its workers and fails",
    async run(trial) {
      const { api, program } = await RuntimeApi.launch(trial, { env: SNAP_START });
      (await api.snapshotRequested()).writeHead(500).end();
      expectThat((await program.ended()) !== 0, "the exit status is 0");
      await expectNothingLeft(trial);
    },
  },
  {
    name: "SIGTERM while it waits for a restore leaves nothing",
    async run(trial) {
      const { api, program } = await RuntimeApi.launch(trial, { env: SNAP_START });
      await api.snapshotRequested();
      await expectCleanStop(trial, program);
    },
  },
]);
