import { connect } from "node:http2";
import { onTestFinished } from "vitest";

/** Opens a cleartext HTTP/2 session directly, without an upgrade from HTTP/1.1. */
export function connectHttp2({ port }, settings = {}) {
  // `maxSessionMemory` is in megabytes. Node's default of 10 is too small for the tests' large bodies.
  const session = connect(`http://127.0.0.1:${port}`, { settings, maxSessionMemory: 1024 });
  onTestFinished(() => session.on("error", () => {}).destroy());
  const sessionClosed = new Promise((resolve) => session.once("close", resolve));

  /**
   * Starts a request, and leaves the caller to write its body. `closed` resolves when the stream closes.
   * `reply` resolves earlier if the response ends first, even while the request is still being sent. Both
   * resolve to `{ status, body }`.
   */
  function open(headers = {}, options = {}) {
    const stream = session.request({ ":method": "POST", ":path": "/", ...headers }, options);
    const received = { status: undefined, body: "" };
    stream.on("error", () => {}).setEncoding("latin1");
    stream.on("response", (responseHeaders) => (received.status = responseHeaders[":status"]));
    stream.on("data", (text) => (received.body += text));
    const waitFor = (event) => new Promise((resolve) => stream.once(event, () => resolve(received)));
    const closed = waitFor("close");
    return { stream, closed, reply: Promise.race([waitFor("end"), closed]) };
  }
  function post(body, headers = {}) {
    const { stream, reply } = open(headers);
    stream.end(body);
    return reply;
  }
  return { session, closed: sessionClosed, open, post };
}
