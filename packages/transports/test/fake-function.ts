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

// A variant names a transport, optionally with its framing (how messages are separated). "https" and "wss"
// are the http and ws transports with TLS. The stream variants use a plain socket, with no HTTP or WebSocket.
export const STREAM_VARIANTS = ["ipc", "tcp", "ipc with headers", "tcp with headers"];
export const SOCKET_VARIANTS = [...STREAM_VARIANTS, "http", "https", "ws", "wss"];
export const VARIANTS = ["stdio with headers", "stdio with lines", ...SOCKET_VARIANTS];

/** Returns a successful reply to the `preview` call with this id. `preview` is JSON text. */
export const replyTo = (id, preview = "1") => `{"jsonrpc":"2.0","id":${id},"result":{"preview":${preview}}}`;

/** Replies to a call made by `callPreview`. The preview is the exact JSON text of the call's `response`. */
export const echo = ({ id, text, send }) => send(replyTo(id, /"response":(.*)\}\]\}\n?$/s.exec(text)?.[1]));

/** Calls the `preview` method and returns the preview. Both `response` and the preview are JSON text. */
export async function callPreview(link, response = "1") {
  const reply = await link.call("preview", json`{"response":${Buffer.from(response)}}`);
  return chunksToString([parseReply("preview", reply).fields.get("preview")]);
}

/** Returns a new path for a Unix socket, or for a named pipe on Windows. */
export function socketPath() {
  const folder = temporaryFolder();
  return process.platform === "win32" ? `\\\\.\\pipe\\${basename(folder)}` : join(folder, "s");
}

export function closeAfterTest(link) {
  onTestFinished(() => link.close());
  return link;
}

/**
 * Creates a stdio link to in-memory streams, so that the test can act as the function. `log` returns the
 * output that the link did not treat as a reply.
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
 * Starts a fake function and creates a link to it, without calling `link.ready`. `options` go to the
 * transport. `handleCall` receives each call and the call's index in the returned `calls` array. A call has
 * its parsed JSON-RPC fields, its raw `text`, and controls such as `send` (see servers.ts).
 *
 * A link may send `shimmy/ping` to find out whether the function is ready. A ping gets a "method not found"
 * error, and is neither passed to `handleCall` nor recorded in `calls`.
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
  const transportName = { https: "http", wss: "ws" }[scheme] ?? scheme;
  const createTransport = (address) =>
    findTransport(transportName).create({ ...BASE_OPTIONS, address, framing, ...options });

  if (scheme === "stdio") {
    const { link, stdin, stdout } = createPipeLink(createTransport(undefined));
    serveStream(stdin, stdout, framing, onCall);
    return { link, calls };
  }
  const usesTls = transportName !== scheme;
  if (usesTls) setDefaultCACertificates([TEST_ONLY_PEM]);
  const isStream = STREAM_VARIANTS.includes(variant);
  const server = isStream
    ? createServer((socket) => serveStream(socket, socket, framing, onCall))
    : createWebServer(scheme, onCall);
  const serverAddress = await listen(server, scheme === "ipc" ? socketPath() : 0);
  const address = isStream ? serverAddress : `${scheme}://${serverAddress}`;
  const transport = createTransport(address);
  return { link: closeAfterTest(transport.link(address)), calls, server, transport, address };
}

/** Like `startFakeFunction`, but also waits until the link is ready. */
export async function connectToFakeFunction(variant, handleCall = echo, options = {}) {
  const fake = await startFakeFunction(variant, handleCall, options);
  await fake.link.ready(NO_DEADLINE);
  return fake;
}
