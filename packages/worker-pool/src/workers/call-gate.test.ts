import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, test } from "vitest";
import { CallGate } from "./call-gate.ts";

test("a pause waits for the running call, even one that fails, and holds back the next", async () => {
  const gate = new CallGate();
  const steps = [];
  const [running, paused] = [Promise.withResolvers(), Promise.withResolvers()];
  const all = Promise.allSettled([
    gate.pass(() => running.promise),
    gate.pause(() => steps.push("pause") && paused.promise),
    gate.pass(async () => steps.push("next call")),
  ]);
  await nextTurn();
  expect(steps).toEqual([]);
  running.reject(new Error("crashed"));
  await nextTurn();
  expect(steps).toEqual(["pause"]);
  paused.resolve();
  await all;
  expect(steps).toEqual(["pause", "next call"]);
});
