import { connect } from "node:http2";
import { onTestFinished } from "vitest";

/** A session with prior knowledge. */
export function sessionWith({ port }, settings = {}) {
  const session = connect(`http://127.0.0.1:${port}`, { settings, maxSessionMemory: 1024 });
  onTestFinished(() => session.on("error", () => {}).destroy());
  const closed = new Promise((resolve) => session.once("close", resolve));

  /** `answer` resolves when the server has ended its side, whether or not the client has. */
  function open(headers = {}, options = {}) {
    const stream = session.request({ ":method": "POST", ":path": "/", ...headers }, options);
    const seen = { status: undefined, body: "" };
    stream.on("error", () => {}).setEncoding("latin1");
    stream.on("response", (received) => (seen.status = received[":status"]));
    stream.on("data", (text) => (seen.body += text));
    const event = (name) => new Promise((resolve) => stream.once(name, () => resolve(seen)));
    const closed = event("close");
    return { stream, closed, answer: Promise.race([event("end"), closed]) };
  }
  function post(body, headers = {}) {
    const { stream, answer } = open(headers);
    stream.end(body);
    return answer;
  }
  return { session, closed, open, post };
}
