import { createCommandHandler, createRouter, startHttpServer } from "@shimmy/adapters";
import { chunksToString, json } from "@shimmy/protocol/internal";
import { findTransport } from "@shimmy/transports";
import { startPool } from "@shimmy/worker-pool";

const events = [];
const pool = await startPool({
  program: { command: process.execPath, args: ["test/released/04cfb8d/function.mjs"], env: process.env },
  maxWorkers: 1,
  customTransport: { ...findTransport("stdio"), name: "mine" },
  warmUpCalls: [{ method: "preview", payload: json`{"response":${"warm"},"params":{}}` }],
  onEvent: ({ type }) => events.push(type),
});
const commandHandler = createCommandHandler({ openSession: pool.openSession });
const request = await commandHandler.validate("eval", {
  bytes: Buffer.from('{"response":"history","answer":1}'),
});
const result = await commandHandler.execute(request, { requestId: "1", signal: AbortSignal.timeout(30_000) });
console.log(chunksToString(result), events.includes("worker-ready"));

const log = { debug() {}, info() {}, warn() {}, error: console.error };
const routes = createRouter({ commandHandler, isReady: () => pool.isReady(), log });
const server = await startHttpServer({ routes, host: "127.0.0.1", port: 0, maxBodyBytes: 1024 });
const body = '{"response":2.0,"answer":2}';
const httpResponse = await fetch(`http://127.0.0.1:${server.port}`, { method: "POST", body });
console.log(httpResponse.status, await httpResponse.text());
await server.close();
await pool.close();
