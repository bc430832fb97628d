// Tests of h2c, which is HTTP/2 without TLS. A session is one HTTP/2 connection, and a stream is one request
// on it. A call is a request that has reached the stub evaluation function.
import { once } from "node:events";
import { constants } from "node:http2";
import { describe, expect, test } from "vitest";
import { connectTo, post, sendOnce } from "../../test/http1-client.ts";
import { connectHttp2 } from "../../test/http2-client.ts";
import { MiB, startTestServer, successBody } from "../../test/test-server.ts";

const SHORT_MS = 200;
/** The bytes that every HTTP/2 client sends first. */
const PREFACE = "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n";
// A frame has a 3-byte length, a 1-byte type, 1 byte of flags, a 4-byte stream ID, and then its payload.
const FRAME_TYPE_INDEX = 3;
/** An empty SETTINGS frame, which completes the client's side of the handshake. */
const SETTINGS_FRAME = "\0\0\0\x04\0\0\0\0\0";
/** A HEADERS frame without the END_HEADERS flag, so the server waits for more headers. */
const UNFINISHED_HEADERS_FRAME = "\0\0\x01\x01\0\0\0\0\x01\x03";

async function start(serverOptions = {}, clientSettings = {}) {
  const server = await startTestServer({ h2c: true, ...serverOptions });
  return { server, client: connectHttp2(server, clientSettings) };
}

test("one port serves both HTTP/2 and HTTP/1.1", async () => {
  const { server, client } = await start();
  expect(await client.post("1", { "content-length": 1 })).toEqual({ status: 200, body: successBody(1) });
  expect((await sendOnce(server, post("2"))).body).toBe(successBody(2));
});

test("with h2c off, HTTP/2 is rejected", async () => {
  expect((await sendOnce(await startTestServer(), PREFACE + SETTINGS_FRAME)).status).toBe(400);
});

test("a preface that arrives a byte at a time is recognised", async () => {
  const server = await startTestServer({ h2c: true });
  const client = await connectTo(server);
  const firstFrame = once(client.socket, "data");
  // Waiting for a request on another connection gives the server time to read each byte separately.
  for (const byte of PREFACE) await Promise.all([client.send(byte), sendOnce(server, post("1"))]);
  // An HTTP/2 server answers the preface with a SETTINGS frame.
  expect((await firstFrame)[0][FRAME_TYPE_INDEX]).toBe(SETTINGS_FRAME[FRAME_TYPE_INDEX]);
});

test.each([
  ["GET", 200, '{"status":"ok"}'],
  ["HEAD", 200, ""],
  ["PUT", 405, expect.stringContaining("METHOD_NOT_ALLOWED")],
])("%s /health gets a %i, even if the client does not end its request", async (method, status, body) => {
  const { client } = await start();
  for (const endStream of [true, false]) {
    const { reply } = client.open({ ":method": method, ":path": "/health" }, { endStream });
    expect(await reply).toEqual({ status, body });
  }
});

test("large bodies without Content-Length are echoed, alongside many small ones", async () => {
  const { client } = await start();
  const large = ["ab", "cd"].map((text) => text.repeat(6 * MiB));
  const bodies = [...large, ...Array.from({ length: 200 }, (_, index) => String(index))];
  const replies = await Promise.all(bodies.map((body) => client.post(body)));
  expect(replies.findIndex(({ body }, index) => body !== successBody(bodies[index]))).toBe(-1);
});

test("Expect: 100-continue gets 100 Continue, and any other Expect value is ignored", async () => {
  const { client } = await start();
  const { stream, reply } = client.open({ expect: "100-continue" });
  stream.once("continue", () => stream.end("1"));
  expect((await reply).body).toBe(successBody(1));
  expect((await client.post("2", { expect: "unknown" })).body).toBe(successBody(2));
});

describe.each([
  ["Content-Length", { "content-length": MiB }],
  ["no Content-Length", {}],
  ["Expect", { "content-length": MiB, expect: "100-continue" }],
])("an oversized body, with %s", (_, headers) => {
  test("gets a complete 413 response before the body ends, and the session stays open", async () => {
    const { client } = await start({ maxBodyBytes: 5 });
    const { stream, reply } = client.open(headers);
    stream.write("123456");
    expect(await reply).toEqual({ status: 413, body: expect.stringContaining("TOO_LARGE") });
    expect((await client.post("12345")).status).toBe(200);
  });

  test("has its stream reset if the body never ends", async () => {
    const { client } = await start({ maxBodyBytes: 5, timeouts: { stall: SHORT_MS } });
    const { stream, closed } = client.open(headers);
    stream.write("123456");
    expect((await closed).status).toBe(413);
  });
});

describe("disconnecting", () => {
  test("a cancelled stream aborts its own call, and no other", async () => {
    const { server, client } = await start({ holdCalls: true });
    const cancelled = client.open();
    cancelled.stream.end("1");
    const call = await server.nextCall();
    const kept = client.post("2");
    const other = await server.nextCall();
    cancelled.stream.close(constants.NGHTTP2_CANCEL);
    await call.aborted;
    other.finish();
    expect((await kept).body).toBe(successBody(2));
  });

  test.each([
    ["stream", ({ stream }) => stream.destroy()],
    ["session", ({ stream }) => stream.session.destroy()],
  ])("a request is not executed if its %s is destroyed partway through the body", async (_, destroy) => {
    const { server, client } = await start();
    const request = client.open();
    request.stream.write("12");
    // Once a later request on this session has its response, the server has received the partial body too.
    await client.post("1");
    // Skip the response to that later request.
    await server.nextResponse();
    destroy(request);
    // If the request had been executed, the stub would have echoed its body with status 200.
    expect(await server.nextResponse()).toEqual({ status: 500, disconnected: true });
  });

  test("a session that ends aborts all of its calls", async () => {
    const { server, client } = await start({ holdCalls: true });
    for (const body of ["1", "2"]) void client.post(body);
    const calls = [await server.nextCall(), await server.nextCall()];
    client.session.destroy();
    expect(await Promise.all(calls.map((call) => call.aborted))).toHaveLength(2);
  });
});

describe("timeouts", () => {
  test("a stream that stalls in its body is reset, and the session stays open", async () => {
    const { client } = await start({ timeouts: { stall: SHORT_MS } });
    const { stream, closed } = client.open();
    stream.write("1");
    expect((await closed).status).toBeUndefined();
    expect((await client.post("2")).status).toBe(200);
  });

  test.each([1, MiB])("a stream is reset if the client reads none of a %i-byte result", async (length) => {
    // With a flow-control window of 0, the server may not send any of the body.
    const { client } = await start({ timeouts: { stall: SHORT_MS } }, { initialWindowSize: 0 });
    const { stream, closed } = client.open();
    stream.end("1".repeat(length));
    expect((await closed).body).toBe("");
    expect(stream.rstCode).not.toBe(constants.NGHTTP2_NO_ERROR);
  });

  test.each([
    ["is idle", PREFACE + SETTINGS_FRAME],
    ["stalls in its headers", PREFACE + SETTINGS_FRAME + UNFINISHED_HEADERS_FRAME],
    ["sends invalid frames", `${PREFACE}nonsense and more nonsense`],
  ])("a session that %s is closed, even if its client keeps its side open", async (_, sent) => {
    const server = await startTestServer({ h2c: true, timeouts: { idle: SHORT_MS } });
    const client = await connectTo(server, sent, { allowHalfOpen: true });
    await once(client.socket, "end");
    // `end` is also emitted if the server closes only its sending side. A failed write shows that the server
    // closed both sides.
    const doesWriteFail = () =>
      client.send("\0").then(
        () => false,
        () => true,
      );
    await expect.poll(doesWriteFail, { timeout: 30_000 }).toBe(true);
  });

  test("a slow function is not mistaken for an idle or stalled client", async () => {
    const { server, client } = await start({
      holdCalls: true,
      timeouts: { idle: SHORT_MS, stall: SHORT_MS },
    });
    const reply = client.post("1");
    const call = await server.nextCall();
    // Once a newer, idle session has been closed, the timeouts have passed for the first session too.
    await connectHttp2(server).closed;
    call.finish();
    expect((await reply).body).toBe(successBody(1));
    await client.closed;
  });
});

test("close() sends GOAWAY to sessions, lets their streams finish, and ends idle ones", async () => {
  const { server, client } = await start({ holdCalls: true }, { initialWindowSize: 32 * MiB });
  const idle = connectHttp2(server);
  await idle.open({ ":method": "GET", ":path": "/health" }).reply;
  // The session's flow-control window is smaller than the response, so the server must still read the
  // client's WINDOW_UPDATE frames during `close()`.
  client.session.setLocalWindowSize(4 * MiB);
  const reply = client.post("1");
  const call = await server.nextCall();

  const closing = server.close();
  await Promise.all([once(client.session, "goaway"), idle.closed]);
  const result = "1".repeat(16 * MiB);
  call.finish(result);
  expect((await reply).body.length).toBe(successBody(result).length);
  await Promise.all([closing, client.closed]);
});

describe("close(), with a client that may still be reading", () => {
  async function closeWithOpenSession(timeouts) {
    const server = await startTestServer({ h2c: true, timeouts });
    const { socket } = await connectTo(server, PREFACE + SETTINGS_FRAME, { allowHalfOpen: true });
    await once(socket, "data");
    return { socket, closing: server.close().then(() => "closed") };
  }

  test("waits for the client to disconnect", async () => {
    const { socket, closing } = await closeWithOpenSession({});
    expect(await Promise.race([closing, once(socket, "end").then(() => "waiting")])).toBe("waiting");
    socket.end();
    await closing;
  });

  test("stops waiting after the stall timeout", async () => {
    expect(await (await closeWithOpenSession({ stall: SHORT_MS })).closing).toBe("closed");
  });
});
