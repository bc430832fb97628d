// A minimal client that calls an evaluation function directly, with no program under test in between. Its
// results are the benchmark's baseline.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { connect } from "node:net";
import type { Readable, Writable } from "node:stream";
import { WebSocket } from "ws";
import { toHttpResponse } from "../harness/client.ts";
import { expectResult, expectThat } from "../harness/expect.ts";
import type { Fixture } from "../harness/fixture.ts";
import { type Framing, headerFraming, lineFraming } from "../test-function/framing.ts";
import { parseAddress } from "../test-function/serve-sockets.ts";
import { ADDRESS_VARIABLE_SUFFIXES, type SocketTransport } from "../transports.ts";
import { functionCommand } from "./functions.ts";
import type { BenchRequest, FunctionName } from "./types.ts";

/** Sends one message, and resolves to its reply. Wait for the reply before sending another message. */
type SendMessage = (message: Buffer) => Promise<Buffer>;

/** Encodes a request as a JSON-RPC call. */
export const encodeCall = ({ body }: Pick<BenchRequest, "body">, method = "eval") =>
  Buffer.from(JSON.stringify({ jsonrpc: "2.0", id: 1, method, params: [body] }));

/**
 * Starts one process of the function (a worker) and connects to it. The process is killed when the fixture is
 * disposed of. On a socket transport, start only one worker for each fixture, which has only one address.
 */
export async function startWorker(fixture: Fixture, name: FunctionName): Promise<SendMessage> {
  const { transport, address, signal } = fixture;
  const [command, ...args] = functionCommand(name, fixture.folder);
  const addressEnv = transport !== "stdio" && {
    [`EVAL_RPC_${ADDRESS_VARIABLE_SUFFIXES[transport as SocketTransport]}`]: address,
  };
  const env = { PATH: process.env.PATH, EVAL_IO: "rpc", EVAL_RPC_TRANSPORT: transport, ...addressEnv };
  const child = spawn(command, args, { env, stdio: ["pipe", "pipe", "ignore"], signal });
  // Killing the process causes `error` events, which would crash shimtest if they had no listener.
  for (const emitter of [child, child.stdin]) emitter.on("error", () => {});
  if (transport === "stdio") return createStreamSender(child.stdout, child.stdin, headerFraming);

  // Retry until the function is listening. On `ipc` and `tcp`, this connection then carries the calls. On
  // `ws` and `http`, the calls use separate connections.
  let socket = connect(parseAddress(transport as SocketTransport, address));
  await fixture.poll("the function to listen", async () => {
    if (socket.destroyed) socket = connect(parseAddress(transport as SocketTransport, address));
    return once(socket, "connect").catch(() => undefined);
  });
  socket.setNoDelay().on("error", () => {});
  if (transport === "ws") return createWebSocketSender(new WebSocket(address, { skipUTF8Validation: true }));
  if (transport === "http")
    return async (body) => Buffer.from(await (await fetch(address, { method: "POST", body })).arrayBuffer());
  return createStreamSender(socket, socket, lineFraming);
}

/**
 * Makes one call and checks its result. The returned `call` function repeats the call, and expects an
 * identical reply.
 */
export async function createCheckedCaller(send: SendMessage, request: BenchRequest) {
  const message = encodeCall(request);
  const reply = await send(message);
  // A JSON-RPC reply has a `result` field, as an HTTP response body does, so the same assertion can check it.
  expectResult(toHttpResponse(200, {}, reply.toString()), request.expected);
  const call = async () => expectThat(reply.equals(await send(message)), "a reply differs from the first");
  return { reply, call };
}

function createStreamSender(input: Readable, output: Writable, framing: Framing): SendMessage {
  let onReply = (_: Buffer) => {};
  // The same message is sent repeatedly, so its frame is cached to avoid copying megabytes for each call.
  let cached: { message: Buffer; frame: Buffer } | undefined;
  framing.read(input, (reply) => onReply(reply));
  return (message) =>
    new Promise((resolve) => {
      onReply = resolve;
      if (cached?.message !== message) cached = { message, frame: framing.frame(message) };
      output.write(cached.frame);
    });
}

async function createWebSocketSender(socket: WebSocket): Promise<SendMessage> {
  await once(socket, "open");
  socket.on("error", () => {});
  return (message) =>
    new Promise((resolve) => socket.once("message", resolve).send(message, { binary: false }));
}
