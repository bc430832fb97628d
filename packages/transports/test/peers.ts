import { createServer } from "node:net";
import { basename, join } from "node:path";
import { PassThrough } from "node:stream";
import { setDefaultCACertificates } from "node:tls";
import { chunksToString, json, parseReply } from "@shimmy/protocol/internal";
import { temporaryFolder } from "@shimmy/tooling/testing";
import { onTestFinished } from "vitest";
import { findTransport } from "../src/index.ts";
import { listen, serveStream, TEST_ONLY_PEM, webServer } from "./servers.ts";

export const NO_DEADLINE = new AbortController().signal;
export const LIMIT = { maxReplyBytes: 8 * 2 ** 20 };

export const STREAM_VARIANTS = ["ipc", "tcp", "ipc with headers", "tcp with headers"];
export const SOCKET_VARIANTS = [...STREAM_VARIANTS, "http", "https", "ws", "wss"];
export const VARIANTS = ["stdio with headers", "stdio with lines", ...SOCKET_VARIANTS];

export const replyTo = (id, preview = "1") => `{"jsonrpc":"2.0","id":${id},"result":{"preview":${preview}}}`;

/** Answers with the response's own text as the preview. */
export const echo = ({ id, text, send }) => send(replyTo(id, /"response":(.*)\}\]\}\n?$/s.exec(text)?.[1]));

/** Calls `preview` with a response's text, and returns the preview's. */
export async function preview(link, response = "1") {
  const reply = await link.call("preview", json`{"response":${Buffer.from(response)}}`);
  return chunksToString([parseReply("preview", reply).fields.get("preview")]);
}

export function socketPath() {
  const folder = temporaryFolder();
  return process.platform === "win32" ? `\\\\.\\pipe\\${basename(folder)}` : join(folder, "s");
}

export function closedAtEnd(link) {
  onTestFinished(() => link.close());
  return link;
}

/** A link to pipes whose other ends the test holds. */
export function pipesTo(transport) {
  const pipes = { stdin: new PassThrough(), stdout: new PassThrough() };
  const stray = [];
  const link = closedAtEnd(transport.link({ ...pipes, onStray: (bytes) => stray.push(Buffer.from(bytes)) }));
  return { ...pipes, link, log: () => Buffer.concat(stray).toString() };
}

/** A function on one of the transport variants, and a link to it that is not yet ready. `calls` leaves out pings. */
export async function startPeer(variant, answer = echo, options = {}) {
  const [scheme, , framed] = variant.split(" ");
  const framing = { headers: "header", lines: "line" }[framed];
  const calls = [];
  const onCall = (text, controls) => {
    const call = { ...JSON.parse(text), text, ...controls };
    if (call.method === "shimmy/ping") return controls.send(`{"id":${call.id},"error":{"code":-32601}}`);
    calls.push(call);
    answer(call, calls.length - 1);
  };
  const name = { https: "http", wss: "ws" }[scheme] ?? scheme;
  const load = (address) => findTransport(name).create({ ...LIMIT, address, framing, ...options });

  if (scheme === "stdio") {
    const { link, stdin, stdout } = pipesTo(load(undefined));
    serveStream(stdin, stdout, framing, onCall);
    return { link, calls };
  }
  if (name !== scheme) setDefaultCACertificates([TEST_ONLY_PEM]);
  const isStream = STREAM_VARIANTS.includes(variant);
  const server = isStream
    ? createServer((socket) => serveStream(socket, socket, framing, onCall))
    : webServer(scheme, onCall);
  const where = await listen(server, scheme === "ipc" ? socketPath() : 0);
  const address = isStream ? where : `${scheme}://${where}`;
  const transport = load(address);
  return { link: closedAtEnd(transport.link(address)), calls, server, transport, address };
}

export async function readyPeer(variant, answer = echo, options = {}) {
  const peer = await startPeer(variant, answer, options);
  await peer.link.ready(NO_DEADLINE);
  return peer;
}
