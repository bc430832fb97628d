// Terms used in these tests:
// - A call is a request that has reached the stub evaluation function. With `holdCalls`, each call waits
//   until the test finishes it.
// - A client stalls when it stops sending or reading partway through.
// - Pipelined requests are sent on one connection without waiting for responses.
//
// `client.closed` resolves when the connection closes. Its value is any received text that is still unread.
import { skipInQuickRun } from "@shimmy/tooling/testing";
import { beforeEach, describe, expect, onTestFinished, test } from "vitest";
import {
  CHUNKED,
  chunk,
  connectTo,
  HEALTH_REQUEST,
  post,
  postHeaders,
  sendOnce,
} from "../../test/http1-client.ts";
import { MiB, startTestServer, successBody } from "../../test/test-server.ts";

/** A timeout that a test can wait for. Any timeout that a test does not set is too long to expire. */
const SHORT_MS = 200;
/** This is larger than a socket's buffers, so the server can send all of it only if the client reads. */
const LARGE_RESULT = "1".repeat(24 * MiB);
/** The headers with which a client offers to switch the connection to HTTP/2. */
const UPGRADE_HEADERS = [
  "Connection: Upgrade, HTTP2-Settings",
  "Upgrade: h2c",
  "HTTP2-Settings: AAMAAABkAAQCAAAA",
];

// With h2c (HTTP/2 without TLS) on, HTTP/1.1 connections go through protocol detection first, so every test
// runs both ways.
describe.each([false, true])("HTTP/1.1 (h2c enabled: %s)", (h2c) => {
  const start = (options = {}) => startTestServer({ h2c, ...options });

  /**
   * Connects a client that stalls in its request line, and resolves when the server disconnects it. By then,
   * the stall timeout has passed for every earlier client too.
   */
  const waitForStallTimeout = async (server) => (await connectTo(server, "POST / HT")).closed;

  test("responses to pipelined requests are sent in request order, whichever call finishes first", async () => {
    const server = await start({ holdCalls: true });
    const client = await connectTo(server, post("1") + post("2"));
    for (const call of [await server.nextCall(), await server.nextCall()].reverse()) call.finish();
    expect([(await client.readResponse()).body, (await client.readResponse()).body]).toEqual(
      [1, 2].map(successBody),
    );
  });

  test.each([1, 2 * MiB])(
    "a request with Upgrade: h2c and a body of %i bytes is served over HTTP/1.1",
    async (length) => {
      const client = await connectTo(await start());
      const body = "1".repeat(length);
      for (const request of [
        post(body, ...UPGRADE_HEADERS),
        postHeaders(CHUNKED, ...UPGRADE_HEADERS) + chunk(body) + chunk(""),
      ]) {
        await client.send(request);
        // Comparing with `===` keeps a failure from printing megabytes of text.
        expect((await client.readResponse()).body === successBody(body)).toBe(true);
      }
    },
  );

  test.each([
    ["text that is not HTTP", "hello\r\n\r\n"],
    ["a TLS handshake", "\x16\x03\x01\x02\x00\x01"],
    ["a request with two Content-Length headers", postHeaders("Content-Length: 1", "Content-Length: 2")],
    ["a chunked request with Content-Length", postHeaders("Content-Length: 1", CHUNKED)],
    ["an invalid chunk size", `${postHeaders(CHUNKED)}xyz\r\n`],
    ["a request with over 64 KiB of headers", postHeaders(`Cookie: ${"x".repeat(70_000)}`)],
  ])("%s gets a 400 in JSON, and the connection is closed", async (_, sent) => {
    const client = await connectTo(await start(), sent);
    const { status, headers, body } = await client.readResponse();
    expect([status, JSON.parse(body).error.code]).toEqual([400, "INVALID_HTTP"]);
    expect(headers).toHaveProperty("x-request-id");
    expect(await client.closed).toBe("");
  });

  test("large headers are accepted if they are under 64 KiB", async () => {
    expect((await sendOnce(await start(), post("1", `Cookie: ${"x".repeat(60_000)}`))).status).toBe(200);
  });

  test("a disconnect aborts every call on the connection, and no other", async () => {
    const server = await start({ holdCalls: true });
    await connectTo(server, post("0"));
    const other = await server.nextCall();
    const client = await connectTo(server, post("1") + post("2"));
    const calls = [await server.nextCall(), await server.nextCall()];
    client.socket.destroy();
    await Promise.all(calls.map((call) => call.aborted));
    expect(other.signal.aborted).toBe(false);
  });

  describe("timeouts", () => {
    beforeEach(skipInQuickRun);

    test.each([
      ["stalls in its headers", "stall", "POST / HTTP/1.1\r\nHo"],
      ["stalls after its first byte", "stall", "P"],
      ["stalls in its body", "stall", `${postHeaders("Content-Length: 9")}1`],
      ["stalls in a second request", "stall", `${HEALTH_REQUEST}POST / HT`],
      ["stalls in a body that was rejected as too large", "stall", postHeaders("Content-Length: 1000000000")],
      ["stays idle after a request", "idle", HEALTH_REQUEST],
      ["sends only a blank line after a request", "idle", `${HEALTH_REQUEST}\r\n`],
    ])("a client that %s is disconnected", async (_, timeoutName, sent) => {
      const server = await start({ timeouts: { [timeoutName]: SHORT_MS } });
      await (await connectTo(server, sent)).closed;
      expect((await sendOnce(server, HEALTH_REQUEST)).status).toBe(200);
    });

    test("a client that never sends anything is disconnected", async () => {
      const client = await connectTo(await start({ timeouts: { stall: SHORT_MS, idle: 2 * SHORT_MS } }));
      expect(await client.closed).toBe("");
    });

    test("a client that is silent at first, and then sends only a blank line, is disconnected", async () => {
      const server = await start({ timeouts: { stall: SHORT_MS, idle: 10 * SHORT_MS } });
      const client = await connectTo(server);
      await waitForStallTimeout(server);
      client.socket.write("\r\n");
      expect(await client.closed).toBe("");
    });

    test("a client that is silent at first still gets its response if the call outlasts the idle timeout", async () => {
      const server = await start({ holdCalls: true, timeouts: { stall: SHORT_MS, idle: 10 * SHORT_MS } });
      const client = await connectTo(server);
      await waitForStallTimeout(server);
      client.socket.write(post("1"));
      const call = await server.nextCall();
      // Wait until a second silent client is disconnected. By then, the idle timeout has passed for the first
      // client too.
      await (await connectTo(server)).closed;
      // After the idle timeout, the server waits one more stall timeout before it decides whether to close.
      await waitForStallTimeout(server);
      call.finish();
      expect((await client.readResponse()).body).toBe(successBody(1));
    });

    test("a client that sends its body slowly and never finishes is disconnected", async () => {
      const client = await connectTo(await start({ timeouts: { body: SHORT_MS } }), postHeaders(CHUNKED));
      const drip = setInterval(() => client.socket.write(chunk("1")), 5);
      onTestFinished(() => clearInterval(drip));
      expect(await client.closed).toBe("");
    });

    test.each([
      ["one large response", 1, LARGE_RESULT],
      ["many small responses", 400, "1".repeat(60_000)],
    ])("a client that does not read %s cannot block close()", async (_, count, result) => {
      const server = await start({ holdCalls: true, timeouts: { stall: SHORT_MS } });
      const client = await connectTo(server, post("1").repeat(count));
      client.socket.pause();
      const calls = await Promise.all(Array.from({ length: count }, server.nextCall));
      for (const call of calls) call.finish(result);
      await server.close();
      client.socket.resume();
      expect((await client.closed).length).toBeLessThan(count * result.length);
    });

    test("a client that takes too long to read a response is disconnected by the body timeout", async () => {
      const server = await start({ holdCalls: true, timeouts: { body: SHORT_MS } });
      const client = await connectTo(server, post("1"));
      client.socket.pause();
      (await server.nextCall()).finish(Buffer.alloc(64 * MiB, "1"));
      // `close` waits for the response to be sent, so it resolves only once the body timeout has disconnected
      // the client.
      await server.close();
      client.socket.resume();
      expect((await client.closed).length).toBeLessThan(64 * MiB);
    });

    test("an idle connection is not mistaken for a stalled one, before or after its first request", async () => {
      const server = await start({ timeouts: { stall: SHORT_MS } });
      const client = await connectTo(server);
      for (const body of ["1".repeat(100_000), "2", "3"]) {
        await waitForStallTimeout(server);
        await client.send(post(body));
        expect((await client.readResponse()).status).toBe(200);
      }
    });

    test("a slow function is not mistaken for a stalled client, even if its request is pipelined after one with a large response", async () => {
      const server = await start({
        holdCalls: true,
        timeouts: { stall: SHORT_MS, idle: SHORT_MS, body: SHORT_MS },
      });
      const client = await connectTo(server, post("1") + post("2"));
      (await server.nextCall()).finish("1".repeat(100_000));
      await client.readResponse();
      // Wait twice, because Node's timeout for a whole request is the sum of the stall and body timeouts.
      await waitForStallTimeout(server);
      await waitForStallTimeout(server);
      (await server.nextCall()).finish();
      expect((await client.readResponse()).body).toBe(successBody(2));
    });
  });

  describe("closing", () => {
    test("after disableKeepAlive(), a request is served with Connection: close", async () => {
      const server = await start();
      server.disableKeepAlive();
      expect(await sendOnce(server, post("1"))).toMatchObject({
        status: 200,
        headers: { connection: "close" },
      });
    });

    test("during close(), requests in progress finish, new ones get UNAVAILABLE, and idle connections are closed", async () => {
      const server = await start({ holdCalls: true });
      const [idle, late] = [await connectTo(server), await connectTo(server)];
      const busy = await connectTo(server, post("1"));
      const call = await server.nextCall();
      const closing = server.close();

      await late.send(post("2"));
      expect((await late.readResponse()).body).toContain("UNAVAILABLE");
      call.finish(LARGE_RESULT);
      await closing;
      expect((await busy.readResponse()).body.length).toBe(successBody(LARGE_RESULT).length);
      expect(await idle.closed).toBe("");
    });

    test("every pipelined request that was accepted before close() gets its response", async () => {
      const server = await start({ holdCalls: true });
      const client = await connectTo(server, post("1") + post("2"));
      const calls = [await server.nextCall(), await server.nextCall()];
      const closing = server.close();
      for (const call of calls) call.finish();
      expect([(await client.readResponse()).body, (await client.readResponse()).body]).toEqual(
        [1, 2].map(successBody),
      );
      await closing;
    });

    test("close() resolves when it is called more than once", async () => {
      const server = await start();
      await Promise.all([server.close(), server.close()]);
      await expect(server.close()).resolves.toBeUndefined();
    });
  });
});

test("a port that is in use is reported as EADDRINUSE", async () => {
  const { port } = await startTestServer();
  await expect(startTestServer({ port })).rejects.toMatchObject({ code: "EADDRINUSE" });
});
