import { once } from "node:events";
import { constants } from "node:http2";
import { describe, expect, test } from "vitest";
import { connectTo, exchange, post } from "../../test/http1-client.ts";
import { sessionWith } from "../../test/http2-client.ts";
import { MiB, startSite, success } from "../../test/site.ts";

const SHORT = 200;
const PREFACE = "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n";
const SETTINGS_FRAME = "\0\0\0\x04\0\0\0\0\0";
const UNFINISHED_HEADERS_FRAME = "\0\0\x01\x01\0\0\0\0\x01\x03";

async function start(options = {}, settings = {}) {
  const site = await startSite({ h2c: true, ...options });
  return { site, client: sessionWith(site, settings) };
}

test("one port serves both versions", async () => {
  const { site, client } = await start();
  expect(await client.post("1", { "content-length": 1 })).toEqual({ status: 200, body: success(1) });
  expect((await exchange(site, post("2"))).body).toBe(success(2));
});

test("with h2c off, HTTP/2 is refused", async () => {
  expect((await exchange(await startSite(), PREFACE + SETTINGS_FRAME)).status).toBe(400);
});

test("a preface that arrives a byte at a time is recognised", async () => {
  const site = await startSite({ h2c: true });
  const client = await connectTo(site);
  const frame = once(client.socket, "data");
  for (const byte of PREFACE) await Promise.all([client.send(byte), exchange(site, post("1"))]);
  expect((await frame)[0][3]).toBe(SETTINGS_FRAME[3]);
});

test.each([
  ["GET", 200, '{"status":"ok"}'],
  ["HEAD", 200, ""],
  ["PUT", 405, expect.stringContaining("METHOD_NOT_ALLOWED")],
])("%s /health is a %i, even if its stream stays open", async (method, status, body) => {
  const { client } = await start();
  for (const endStream of [true, false]) {
    const { answer } = client.open({ ":method": method, ":path": "/health" }, { endStream });
    expect(await answer).toEqual({ status, body });
  }
});

test("large bodies with no length pass both ways, beside many small ones", async () => {
  const { client } = await start();
  const large = ["ab", "cd"].map((text) => text.repeat(6 * MiB));
  const bodies = [...large, ...Array.from({ length: 200 }, (_, index) => String(index))];
  const answers = await Promise.all(bodies.map((body) => client.post(body)));
  expect(answers.findIndex(({ body }, index) => body !== success(bodies[index]))).toBe(-1);
});

test("a body is asked for after Expect, and an unknown expectation is passed over", async () => {
  const { client } = await start();
  const { stream, answer } = client.open({ expect: "100-continue" });
  stream.once("continue", () => stream.end("1"));
  expect((await answer).body).toBe(success(1));
  expect((await client.post("2", { expect: "marks" })).body).toBe(success(2));
});

describe.each([
  ["a declared length", { "content-length": MiB }],
  ["no length", {}],
  ["Expect", { "content-length": MiB, expect: "100-continue" }],
])("a body past the limit, with %s", (_, headers) => {
  test("gets a whole 413 before it ends, and the session goes on", async () => {
    const { client } = await start({ maxBodyBytes: 5 });
    const { stream, answer } = client.open(headers);
    stream.write("123456");
    expect(await answer).toEqual({ status: 413, body: expect.stringContaining("TOO_LARGE") });
    expect((await client.post("12345")).status).toBe(200);
  });

  test("is cut off if it never ends", async () => {
    const { client } = await start({ maxBodyBytes: 5, patience: { stall: SHORT } });
    const { stream, closed } = client.open(headers);
    stream.write("123456");
    expect((await closed).status).toBe(413);
  });
});

describe("hanging up", () => {
  test("a cancelled stream aborts its own call, and no other", async () => {
    const { site, client } = await start({ hold: true });
    const cancelled = client.open();
    cancelled.stream.end("1");
    const call = await site.nextCall();
    const kept = client.post("2");
    const other = await site.nextCall();
    cancelled.stream.close(constants.NGHTTP2_CANCEL);
    await call.aborted;
    other.answer();
    expect((await kept).body).toBe(success(2));
  });

  test.each([
    ["stream", ({ stream }) => stream.destroy()],
    ["session", ({ stream }) => stream.session.destroy()],
  ])("a body that is cut short with its %s is never run", async (_, cut) => {
    const { site, client } = await start();
    const request = client.open();
    request.stream.write("12");
    await client.post("1");
    await site.nextOutcome();
    cut(request);
    expect(await site.nextOutcome()).toEqual({ status: 500, hungUp: true });
  });

  test("a session that ends aborts all of its calls", async () => {
    const { site, client } = await start({ hold: true });
    for (const body of ["1", "2"]) void client.post(body);
    const calls = [await site.nextCall(), await site.nextCall()];
    client.session.destroy();
    expect(await Promise.all(calls.map((call) => call.aborted))).toHaveLength(2);
  });
});

describe("patience", () => {
  test("a stream that stalls in its body is cut off, and the session goes on", async () => {
    const { client } = await start({ patience: { stall: SHORT } });
    const { stream, closed } = client.open();
    stream.write("1");
    expect((await closed).status).toBeUndefined();
    expect((await client.post("2")).status).toBe(200);
  });

  test.each([1, MiB])("a stream that takes none of a response of %i bytes is reset", async (length) => {
    const { client } = await start({ patience: { stall: SHORT } }, { initialWindowSize: 0 });
    const { stream, closed } = client.open();
    stream.end("1".repeat(length));
    expect((await closed).body).toBe("");
    expect(stream.rstCode).not.toBe(constants.NGHTTP2_NO_ERROR);
  });

  test.each([
    ["is idle", PREFACE + SETTINGS_FRAME],
    ["stalls in its headers", PREFACE + SETTINGS_FRAME + UNFINISHED_HEADERS_FRAME],
    ["sends nonsense", `${PREFACE}nonsense and more nonsense`],
  ])("a session that %s is dropped, even if its client keeps its side open", async (_, sent) => {
    const site = await startSite({ h2c: true, patience: { idle: SHORT } });
    const client = await connectTo(site, sent, { allowHalfOpen: true });
    await once(client.socket, "end");
    // Only a write can tell a connection that is closed from one that is half closed.
    const isDropped = () => client.send("\0").then(Boolean, Boolean);
    await expect.poll(isDropped, { timeout: 30_000 }).toBe(true);
  });

  test("a slow function is not taken for an idle or stalled client", async () => {
    const { site, client } = await start({ hold: true, patience: { idle: SHORT, stall: SHORT } });
    const answer = client.post("1");
    const call = await site.nextCall();
    await sessionWith(site).closed;
    call.answer();
    expect((await answer).body).toBe(success(1));
    await client.closed;
  });
});

test("a close tells sessions to go away, lets their streams finish, and ends idle ones", async () => {
  const { site, client } = await start({ hold: true }, { initialWindowSize: 32 * MiB });
  const idle = sessionWith(site);
  await idle.open({ ":method": "GET", ":path": "/health" }).answer;
  client.session.setLocalWindowSize(4 * MiB);
  const answer = client.post("1");
  const call = await site.nextCall();

  const closing = site.close();
  await Promise.all([once(client.session, "goaway"), idle.closed]);
  const result = "1".repeat(16 * MiB);
  call.answer(result);
  expect((await answer).body.length).toBe(success(result).length);
  await Promise.all([closing, client.closed]);
});

describe("a close, with a client that may still be reading", () => {
  async function closeBeside(patience) {
    const site = await startSite({ h2c: true, patience });
    const { socket } = await connectTo(site, PREFACE + SETTINGS_FRAME, { allowHalfOpen: true });
    await once(socket, "data");
    return { socket, closing: site.close().then(() => "closed") };
  }

  test("waits for it to leave", async () => {
    const { socket, closing } = await closeBeside({});
    expect(await Promise.race([closing, once(socket, "end").then(() => "waiting")])).toBe("waiting");
    socket.end();
    await closing;
  });

  test("does not wait for ever", async () => {
    expect(await (await closeBeside({ stall: SHORT })).closing).toBe("closed");
  });
});
