import { join } from "node:path";
import { json } from "@shimmy/protocol/internal";
import { temporaryFolder } from "@shimmy/tooling/testing";
import { expect, onTestFinished, test } from "vitest";
import { recordEvents } from "../../test/record-events.ts";
import { resolveOptions } from "../options.ts";
import { UsedWorkerExitError } from "../pool/worker.ts";
import { hasProc } from "../process/proc.ts";
import { createWorkerConfig } from "./config.ts";
import { rpcWorkers } from "./rpc-workers.ts";

/** An ipc function that runs each call's `code` before it replies. */
const FUNCTION_SOURCE = `
  const server = net.createServer((socket) =>
    readline.createInterface({ input: socket }).on("line", async (line) => {
      const { id, params } = JSON.parse(line);
      await eval(params[0].code);
      if (socket.writable) socket.write(JSON.stringify({ id, result: {} }));
    }),
  ).listen(process.env.EVAL_RPC_IPC_ENDPOINT);
  setInterval(() => {}, 1000);`;
const NEVER = "new Promise(() => {})";

async function startWorker(earlierCalls, options) {
  const { events, emit } = recordEvents();
  const program = { command: process.execPath, args: ["-e", FUNCTION_SOURCE], env: {} };
  const address = join(temporaryFolder(), "s");
  const config = await createWorkerConfig(
    resolveOptions({ program, transport: "ipc", address, onEvent: emit, ...options }),
  );
  const factory = await rpcWorkers(config);
  const exit = Promise.withResolvers();
  const worker = factory.create(1, exit.resolve);
  onTestFinished(() => worker.stop().then(factory.close));
  await worker.start();
  const call = (code) => worker.call({ method: "eval", payload: [json.from({ code })], request: {} });
  for (let count = 0; count < earlierCalls; count++) await call("");
  return { call, events, exited: exit.promise };
}

test.skipIf(!hasProc).each([
  ["is killed", 2, `process.kill(process.pid, "SIGKILL")`, true],
  ["stops listening, and is slow to exit", 2, "server.close(), socket.destroy()", true],
  ["is killed in its first call", 0, `process.kill(process.pid, "SIGKILL")`, false],
  ["only closes the connection", 2, "socket.destroy()", false],
  ["exceeds the kernel's CPU time limit", 2, `process.kill(process.pid, "SIGXCPU"), ${NEVER}`, false],
])("a worker that %s after %i calls says whether to retry", async (_, earlierCalls, code, isRetryable) => {
  const error = await (await startWorker(earlierCalls)).call(code).catch((error) => error);
  expect(error.code).toBe("FUNCTION_CRASHED");
  expect(error instanceof UsedWorkerExitError).toBe(isRetryable);
});

test.skipIf(!hasProc)("a limit violation is reported once, and is not to be retried", async () => {
  const { call, events, exited } = await startWorker(2, { limits: { memoryBytes: 150 * 2 ** 20 } });
  const error = await call(`globalThis.kept = Buffer.alloc(200 * 2 ** 20, 1), ${NEVER}`).catch((e) => e);
  expect(error).not.toBeInstanceOf(UsedWorkerExitError);
  await exited;
  expect(events.filter(({ type }) => type === "failure")).toMatchObject([
    { kind: "call", message: expect.stringContaining("memory limit") },
  ]);
});
