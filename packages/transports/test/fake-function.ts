// A fake evaluation function that runs inside the test process, on any transport. A "link" is shimmy's
// connection to a function; see `Link` in src/transport.ts.
import { createServer } from "node:net";
import { basename, join } from "node:path";
import { PassThrough } from "node:stream";
import { setDefaultCACertificates } from "node:tls";
import { chunksToString, json, parseReply } from "@shimmy/protocol/internal";
import { temporaryFolder } from "@shimmy/tooling/testing";
import { onTestFinished } from "vitest";
import { findTransport } from "../src/index.ts";
import { createWebServer, listen, serveStream, TEST_ONLY_PEM } from "./servers.ts";

export const NO_DEADLINE = new AbortController().signal;
export const BASE_OPTIONS = { maxReplyBytes: 8 * 2 ** 20 };

// A variant names a transport, optionally with its framing or with TLS.
export const STREAM_VARIANTS = ["ipc", "tcp", "ipc with headers", "tcp with headers"];
export const SOCKET_VARIANTS = [...STREAM_VARIANTS, "http", "https", "ws", "wss"];
export const VARIANTS = ["stdio with headers", "stdio with lines", ...SOCKET_VARIANTS];

/** Returns a successful reply to the `preview` call with this id. `preview` is JSON text. */
export const replyTo = (id, preview = "1") => `{"jsonrpc":"2.0","id":${id},"result":{"preview":${preview}}}`;

/** Replies to a `callPreview` call with the exact JSON text of the call's `response` field as the preview. */
export const echo = ({ id, text, send }) => send(replyTo(id, /"response":(.*)\}\]\}\n?$/s.exec(text)?.[1]));

/** Calls the `preview` method with this JSON text as the student's response. Returns the preview as JSON text. */
export async function callPreview(link, response = "1") {
  const reply = await link.call("preview", json`{"response":${Buffer.from(response)}}`);
  return chunksToString([parseReply("preview", reply).fields.get("preview")]);
}

export function socketPath() {
  const folder = temporaryFolder();
  return process.platform === "win32" ? `\\\\.\\pipe\\${basename(folder)}` : join(folder, "s");
}

export function closeAfterTest(link) {
  onTestFinished(() => link.close());
  return link;
}

/**
 * Creates a stdio link to in-memory streams, so that the test can act as the function. `log` returns the output
 * that the link did not treat as a reply.
 */
export function createPipeLink(transport) {
  const pipes = { stdin: new PassThrough(), stdout: new PassThrough() };
  const logged = [];
  const link = closeAfterTest(
    transport.link({ ...pipes, onStray: (bytes) => logged.push(Buffer.from(bytes)) }),
  );
  return { ...pipes, link, log: () => Buffer.concat(logged).toString() };
}

/**
 * Starts a fake function, and returns a link to it that is not yet ready. `handleCall` receives each call and its
 * index. A call has its parsed fields, its `text`, and the controls that servers.ts describes. Pings get a
 * "method not found" error, and are neither passed to `handleCall` nor recorded in `calls`.
 */
export async function startFakeFunction(variant, handleCall = echo, options = {}) {
  const [scheme, , framingWord] = variant.split(" ");
  const framing = { headers: "header", lines: "line" }[framingWord];
  const calls = [];
  const onCall = (text, controls) => {
    const call = { ...JSON.parse(text), text, ...controls };
    if (call.method === "shimmy/ping") return controls.send(`{"id":${call.id},"error":{"code":-32601}}`);
    calls.push(call);
    handleCall(call, calls.length - 1);
  };
  const name = { https: "http", wss: "ws" }[scheme] ?? scheme;
  const createTransport = (address) =>
    findTransport(name).create({ ...BASE_OPTIONS, address, framing, ...options });

  if (scheme === "stdio") {
    const { link, stdin, stdout } = createPipeLink(createTransport(undefined));
    serveStream(stdin, stdout, framing, onCall);
    return { link, calls };
  }
  const usesTls = name !== scheme;
  if (usesTls) setDefaultCACertificates([TEST_ONLY_PEM]);
  const isStream = STREAM_VARIANTS.includes(variant);
  const server = isStream
    ? createServer((socket) => serveStream(socket, socket, framing, onCall))
    : createWebServer(scheme, onCall);
  const where = await listen(server, scheme === "ipc" ? socketPath() : 0);
  const address = isStream ? where : `${scheme}://${where}`;
  const transport = createTransport(address);
  return { link: closeAfterTest(transport.link(address)), calls, server, transport, address };
}

/** Like `startFakeFunction`, but also waits until the link is ready. */
export async function connectToFakeFunction(variant, handleCall = echo, options = {}) {
  const fake = await startFakeFunction(variant, handleCall, options);
  await fake.link.ready(NO_DEADLINE);
  return fake;
}
