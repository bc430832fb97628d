import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { json } from "@shimmy/protocol/internal";
import { expect, onTestFinished, test } from "vitest";
import { resolveOptions } from "../options.ts";
import { createWorkerConfig } from "./config.ts";
import { fileWorkers } from "./file-workers.ts";

/** Runs each call's `code`, which can write the response file with `reply`. */
const FUNCTION_SOURCE = `
  const reply = (text) => fs.writeFileSync(process.argv[2], text);
  eval(JSON.parse(fs.readFileSync(process.argv[1])).params.code);`;

async function createWorker(options) {
  const program = { command: process.execPath, args: ["-e", FUNCTION_SOURCE], env: {} };
  const config = await createWorkerConfig(resolveOptions({ program, interface: "file", ...options }));
  const factory = await fileWorkers(config);
  const worker = factory.create(1, () => {});
  onTestFinished(() => worker.stop().then(factory.close));
  const call = (code) => worker.call({ method: "eval", payload: [json.from({ code })], request: {} });
  return { worker, call };
}

test("a call's files are removed, and its reply is not given to the next call", async () => {
  const { call } = await createWorker();
  const { bytes, failure } = await call("reply(process.argv[2])");
  expect(failure).toBeUndefined();
  expect(String(bytes)).toMatch(/response\.json$/);
  expect(existsSync(dirname(String(bytes)))).toBe(false);
  await expect(call("")).rejects.toThrow("the function wrote nothing to the response file");
});

test("a reply from a process that then fails carries the exit status", async () => {
  const { call } = await createWorker();
  expect((await call(`reply("{}"), process.exit(3)`)).failure).toEqual({ exit_code: 3 });
});

test("a reply from a process that never exits is not used", async () => {
  const { call } = await createWorker({ sendTimeout: 300, stopTimeout: 0 });
  await expect(call(`reply("{}"), setInterval(() => {}, 1000)`)).rejects.toMatchObject({ code: "TIMEOUT" });
});

test("a worker that has been stopped starts no process", async () => {
  const { worker, call } = await createWorker();
  await worker.stop();
  expect(worker.usable).toBe(false);
  await expect(call(`reply("{}")`)).rejects.toThrow("it was stopped");
});
