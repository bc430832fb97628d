// The evaluation function that most benchmarks call. It does as little work as possible: it only compares
// the response with the answer. `params.waitMs` makes it sleep first, and `params.echo` makes it return the
// response too.
import { existsSync } from "node:fs";
import { serve } from "./serve.ts";

const FOLDER_CHECK_INTERVAL_MS = 500;
/** Nothing ever changes this array, so `Atomics.wait` on it sleeps for the whole timeout. */
const sleepCell = new Int32Array(new SharedArrayBuffer(4));

async function handle(text: string) {
  const { id, params: callParams } = JSON.parse(text);
  // A call is a JSON-RPC message or, with the `file` transport, the text of a request file, which has no id.
  const isFileRequest = id === undefined;
  // A JSON-RPC call wraps its arguments in an array, and a request file does not.
  const { response, answer, params } = isFileRequest ? callParams : callParams[0];
  // The wait blocks the thread, as most real functions do, so calls cannot overlap in one process.
  if (params?.waitMs) Atomics.wait(sleepCell, 0, 0, params.waitMs);
  const result = { is_correct: response === answer, echo: params?.echo ? response : undefined };
  const reply = isFileRequest ? { command: "eval", result } : { jsonrpc: "2.0", id, result };
  return { reply: Buffer.from(JSON.stringify(reply)) };
}

// The first command-line argument is the benchmark's temporary folder. This process exits once that folder is
// deleted, so that it is not left running if the program under test is killed.
const [, , fixtureFolder = ""] = process.argv;
setInterval(() => existsSync(fixtureFolder) || process.exit(), FOLDER_CHECK_INTERVAL_MS).unref();
await serve({ handle }, {});
