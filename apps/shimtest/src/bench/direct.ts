// Calls a function with no shim between, as cheaply as it can.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { connect } from "node:net";
import type { Readable, Writable } from "node:stream";
import { WebSocket } from "ws";
import { ADDRESS_NAMES, type SocketWire } from "../features.ts";
import { type Framing, headers, lines } from "../function/framing.ts";
import { endpointOf } from "../function/serve-sockets.ts";
import { toAnswer } from "../harness/client.ts";
import { expectResult, expectThat } from "../harness/expect.ts";
import type { Trial } from "../harness/trial.ts";
import { commandOf, type FunctionName } from "./functions.ts";
import type { Question } from "./work.ts";

/** Sends one message, and resolves to its reply. */
type Exchange = (message: Buffer) => Promise<Buffer>;

export const messageOf = ({ body }: Pick<Question, "body">, method = "eval") =>
  Buffer.from(JSON.stringify({ jsonrpc: "2.0", id: 1, method, params: [body] }));

/** Starts a process that ends with the trial. On a socket, a trial has room for one. */
export async function startWorker(trial: Trial, name: FunctionName): Promise<Exchange> {
  const { wire, address, ending } = trial;
  const [command, ...args] = commandOf(name, trial.folder);
  const place = wire !== "stdio" && { [`EVAL_RPC_${ADDRESS_NAMES[wire as SocketWire]}`]: address };
  const env = { PATH: process.env.PATH, EVAL_IO: "rpc", EVAL_RPC_TRANSPORT: wire, ...place };
  const child = spawn(command, args, { env, stdio: ["pipe", "pipe", "ignore"], signal: ending });
  for (const emitter of [child, child.stdin]) emitter.on("error", () => {});
  if (wire === "stdio") return onStreams(child.stdout, child.stdin, headers);

  let socket = connect(endpointOf(wire as SocketWire, address));
  await trial.poll("the function to listen", async () => {
    if (socket.destroyed) socket = connect(endpointOf(wire as SocketWire, address));
    return once(socket, "connect").catch(() => undefined);
  });
  socket.setNoDelay().on("error", () => {});
  if (wire === "ws") return onWebSocket(new WebSocket(address, { skipUTF8Validation: true }));
  if (wire === "http")
    return async (body) => Buffer.from(await (await fetch(address, { method: "POST", body })).arrayBuffer());
  return onStreams(socket, socket, lines);
}

/** Checks the first reply in full, and then that every other is the same. */
export async function callerOf(exchange: Exchange, question: Question) {
  const message = messageOf(question);
  const reply = await exchange(message);
  expectResult(toAnswer(200, {}, reply.toString()), question.expected);
  const call = async () =>
    expectThat(reply.equals(await exchange(message)), "a reply differs from the first");
  return { reply, call };
}

function onStreams(input: Readable, output: Writable, framing: Framing): Exchange {
  let onReply = (_: Buffer) => {};
  let last: { message: Buffer; frame: Buffer } | undefined;
  framing.read(input, (reply) => onReply(reply));
  return (message) =>
    new Promise((resolve) => {
      onReply = resolve;
      if (last?.message !== message) last = { message, frame: framing.frame(message) };
      output.write(last.frame);
    });
}

async function onWebSocket(socket: WebSocket): Promise<Exchange> {
  await once(socket, "open");
  socket.on("error", () => {});
  return (message) =>
    new Promise((resolve) => socket.once("message", resolve).send(message, { binary: false }));
}
