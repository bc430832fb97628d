// Checks whether two numbers are equal. This program implements JSON-RPC directly, which you can do in any
// language. It reads one call per line from stdin, and prints one reply per line.
import { createInterface } from "node:readline";

function replyTo({ method, params: [{ response, answer }] }) {
  if (method !== "eval") return { error: { code: -32601, message: "Method not found" } };
  // A blank response needs its own check, because Number("") is 0.
  return { result: { is_correct: String(response).trim() !== "" && Number(response) === Number(answer) } };
}

for await (const line of createInterface({ input: process.stdin })) {
  // Skip the Content-Length header that shimmy sends before its first call. shimmy stops sending headers when
  // it gets a reply without one.
  if (!line.startsWith("{")) continue;
  const call = JSON.parse(line);
  console.log(JSON.stringify({ jsonrpc: "2.0", id: call.id, ...replyTo(call) }));
}
