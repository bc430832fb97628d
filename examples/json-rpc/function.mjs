// Checks whether two numbers are equal. This program speaks JSON-RPC itself, as a program in any language
// can. It reads one call per line from stdin, and prints one reply per line.
import { createInterface } from "node:readline";

function replyTo({ method, params: [{ response, answer }] }) {
  if (method !== "eval") return { error: { code: -32601, message: "Method not found" } };
  return { result: { is_correct: String(response).trim() !== "" && Number(response) === Number(answer) } };
}

for await (const line of createInterface({ input: process.stdin })) {
  // shimmy sends a Content-Length header with its first call, until it sees that replies come as plain lines.
  if (!line.startsWith("{")) continue;
  const call = JSON.parse(line);
  console.log(JSON.stringify({ jsonrpc: "2.0", id: call.id, ...replyTo(call) }));
}
