import { json, readReply, stringify } from "@shimmy/protocol";
import { startPool } from "@shimmy/worker-pool";

const pool = await startPool({
  program: { command: process.execPath, args: ["test/agreeable-function.mjs"], env: process.env },
  maxWorkers: 2,
});
// A session makes one request's calls to a worker, which is a process that runs the evaluation function.
const session = pool.openSession({ requestId: "first", signal: AbortSignal.timeout(30_000) });
const reply = await session.call("eval", json`{"response":"3.14","answer":"3.14","params":{}}`);
session.close();
console.log(stringify([readReply("eval", reply).text]));
await pool.close();
