// The benchmark's function. It does as little as it can, on any wire, and reports to nobody.
import { existsSync } from "node:fs";
import { serveAsTold } from "./serve.ts";

const ORPHAN_CHECK_MS = 500;
const asleep = new Int32Array(new SharedArrayBuffer(4));

async function answer(text: string) {
  const { id, params: given } = JSON.parse(text);
  const { response, answer: key, params } = id === undefined ? given : given[0];
  // It blocks, like most real functions, so that calls cannot overlap in one process.
  if (params?.waitMs) Atomics.wait(asleep, 0, 0, params.waitMs);
  const result = { is_correct: response === key, echo: params?.echo ? response : undefined };
  const reply = id === undefined ? { command: "eval", result } : { jsonrpc: "2.0", id, result };
  return { reply: Buffer.from(JSON.stringify(reply)) };
}

// So that it does not outlive a program that was killed.
const [, , trialFolder = ""] = process.argv;
setInterval(() => existsSync(trialFolder) || process.exit(), ORPHAN_CHECK_MS).unref();
await serveAsTold({ answer }, {});
