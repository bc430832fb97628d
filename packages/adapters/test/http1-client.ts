// A raw HTTP/1.1 client. It gives a test the socket, and control over every byte that is sent.
import { once } from "node:events";
import { connect } from "node:net";
import { onTestFinished } from "vitest";

/** The text of a POST request up to its body. Each header is one string, such as `Content-Length: 1`. */
export const postHeaders = (...headers) => ["POST / HTTP/1.1", "Host: test", ...headers, "", ""].join("\r\n");
/** The text of a complete POST request. `body` must be ASCII, so that its length is its size in bytes. */
export const post = (body, ...headers) => postHeaders(`Content-Length: ${body.length}`, ...headers) + body;
/** One chunk of a chunked body. An empty chunk ends the body. */
export const chunk = (text) => `${text.length.toString(16)}\r\n${text}\r\n`;
export const CHUNKED = "Transfer-Encoding: chunked";
export const HEALTH_REQUEST = "GET /health HTTP/1.1\r\nHost: test\r\n\r\n";

/**
 * Opens a connection and writes `initialText` to it. `options` is passed to `net.connect`. The returned
 * `closed` promise resolves when the connection closes. Its value is the received text that `readResponse`
 * has not consumed.
 */
export async function connectTo({ port }, initialText = "", options = {}) {
  const socket = connect({ port, host: "127.0.0.1", noDelay: true, ...options }).setEncoding("latin1");
  onTestFinished(() => void socket.destroy());
  let unread = "";
  const closed = new Promise((resolve) => socket.once("close", () => resolve(unread)));
  // A socket error, such as a reset, must not crash the test. `closed` still resolves after the error.
  socket.on("error", () => {}).on("data", (text) => (unread += text));
  await once(socket, "connect");
  if (initialText) socket.write(initialText);

  async function waitUntil(hasEnoughData) {
    const enoughData = Promise.withResolvers();
    const check = () => hasEnoughData() && enoughData.resolve();
    socket.on("data", check);
    check();
    await Promise.race([enoughData.promise, closed]);
    socket.off("data", check);
    if (!hasEnoughData())
      throw new Error(`the connection closed after ${JSON.stringify(unread.slice(0, 200))}`);
  }
  function take(length) {
    const taken = unread.slice(0, length);
    unread = unread.slice(length);
    return taken;
  }
  /**
   * Reads the next response. Header names and values are lowercased. The body is empty unless the response
   * has a Content-Length header.
   */
  async function readResponse() {
    await waitUntil(() => unread.includes("\r\n\r\n"));
    const [statusLine, ...lines] = take(unread.indexOf("\r\n\r\n") + 4)
      .trim()
      .split("\r\n");
    const headers = Object.fromEntries(lines.map((line) => line.toLowerCase().split(/: (.*)/s, 2)));
    const length = Number(headers["content-length"] ?? 0);
    await waitUntil(() => unread.length >= length);
    return { status: Number(statusLine.split(" ")[1]), headers, body: take(length) };
  }
  /** Resolves once the kernel has accepted all of the text, and rejects if the connection is reset first. */
  const send = (text) =>
    new Promise((resolve, reject) => socket.write(text, (error) => (error ? reject(error) : resolve())));
  return { socket, send, readResponse, closed };
}

/** Sends raw text on a new connection, and resolves to the first HTTP response. */
export async function sendOnce(server, text) {
  const { readResponse, socket } = await connectTo(server, text);
  return readResponse().finally(() => socket.destroy());
}
