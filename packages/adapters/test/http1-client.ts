// HTTP/1.1 by hand, so that a test decides each byte and when it is read.
import { once } from "node:events";
import { connect } from "node:net";
import { onTestFinished } from "vitest";

export const head = (...headers) => ["POST / HTTP/1.1", "Host: test", ...headers, "", ""].join("\r\n");
export const post = (body, ...headers) => head(`Content-Length: ${body.length}`, ...headers) + body;
export const chunk = (text) => `${text.length.toString(16)}\r\n${text}\r\n`;
export const CHUNKED = "Transfer-Encoding: chunked";
export const HEALTH = "GET /health HTTP/1.1\r\nHost: test\r\n\r\n";

export async function connectTo({ port }, sent = "", options = {}) {
  const socket = connect({ port, host: "127.0.0.1", noDelay: true, ...options }).setEncoding("latin1");
  onTestFinished(() => void socket.destroy());
  let unread = "";
  const closed = new Promise((resolve) => socket.once("close", () => resolve(unread)));
  socket.on("error", () => {}).on("data", (text) => (unread += text));
  await once(socket, "connect");
  if (sent) socket.write(sent);

  async function until(enough) {
    const onData = Promise.withResolvers();
    const check = () => enough() && onData.resolve();
    socket.on("data", check);
    check();
    await Promise.race([onData.promise, closed]);
    socket.off("data", check);
    if (!enough()) throw new Error(`the connection closed after ${JSON.stringify(unread.slice(0, 200))}`);
  }
  function take(length) {
    const taken = unread.slice(0, length);
    unread = unread.slice(length);
    return taken;
  }
  async function response() {
    await until(() => unread.includes("\r\n\r\n"));
    const [first, ...lines] = take(unread.indexOf("\r\n\r\n") + 4)
      .trim()
      .split("\r\n");
    const headers = Object.fromEntries(lines.map((line) => line.toLowerCase().split(": ")));
    const length = Number(headers["content-length"] ?? 0);
    await until(() => unread.length >= length);
    return { status: Number(first.split(" ")[1]), headers, body: take(length) };
  }
  /** Resolves once the system has taken all of the text, and rejects if the connection is reset first. */
  const send = (text) =>
    new Promise((resolve, reject) => socket.write(text, (error) => (error ? reject(error) : resolve())));
  return { socket, send, response, closed };
}

export async function exchange(site, sent) {
  const { response, socket } = await connectTo(site, sent);
  return response().finally(() => socket.destroy());
}
