// The function that most benchmarks call. It does as little as possible, and has no control channel.
import { existsSync } from "node:fs";
import { serve } from "./serve.ts";

const ORPHAN_CHECK_MS = 500;
const sleepCell = new Int32Array(new SharedArrayBuffer(4));

async function handle(text: string) {
  const { id, params: callParams } = JSON.parse(text);
  const { response, answer, params } = id === undefined ? callParams : callParams[0];
  // The wait blocks the thread, as most real functions do, so calls cannot overlap in one process.
  if (params?.waitMs) Atomics.wait(sleepCell, 0, 0, params.waitMs);
  const result = { is_correct: response === answer, echo: params?.echo ? response : undefined };
  const reply = id === undefined ? { command: "eval", result } : { jsonrpc: "2.0", id, result };
  return { reply: Buffer.from(JSON.stringify(reply)) };
}

// Exit once the fixture's folder is deleted, so that this process does not outlive a killed program.
const [, , fixtureFolder = ""] = process.argv;
setInterval(() => existsSync(fixtureFolder) || process.exit(), ORPHAN_CHECK_MS).unref();
await serve({ handle }, {});
