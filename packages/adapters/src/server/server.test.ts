import { describe, expect, onTestFinished, test } from "vitest";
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

const SHORT_MS = 200;
const LARGE = "1".repeat(24 * MiB);
const UPGRADE = ["Connection: Upgrade, HTTP2-Settings", "Upgrade: h2c", "HTTP2-Settings: AAMAAABkAAQCAAAA"];

// With h2c on, HTTP/1.1 connections go through protocol detection first, so every test runs both ways.
describe.each([false, true])("HTTP/1.1, with h2c %s", (h2c) => {
  const start = (options = {}) => startTestServer({ h2c, ...options });

  /**
   * Resolves when a new stalled client is disconnected, so the stall timeout has passed for older clients
   * too.
   */
  const waitForStallTimeout = async (server) => (await connectTo(server, "POST / HT")).closed;

  test("pipelined requests are answered in order, whichever finishes first", async () => {
    const server = await start({ holdCalls: true });
    const client = await connectTo(server, post("1") + post("2"));
    for (const call of [await server.nextCall(), await server.nextCall()].reverse()) call.finish();
    expect([(await client.readResponse()).body, (await client.readResponse()).body]).toEqual(
      [1, 2].map(successBody),
    );
  });

  test.each([1, 2 * MiB])("an offer to upgrade, with a body of %i bytes, is ignored", async (length) => {
    const client = await connectTo(await start());
    const body = "1".repeat(length);
    for (const request of [
      post(body, ...UPGRADE),
      postHeaders(CHUNKED, ...UPGRADE) + chunk(body) + chunk(""),
    ]) {
      await client.send(request);
      expect((await client.readResponse()).body === successBody(body)).toBe(true);
    }
  });

  test.each([
    ["no HTTP", "hello\r\n\r\n"],
    ["a TLS handshake", "\x16\x03\x01\x02\x00\x01"],
    ["two lengths", postHeaders("Content-Length: 1", "Content-Length: 2")],
    ["a length and chunks", postHeaders("Content-Length: 1", CHUNKED)],
    ["a bad chunk", `${postHeaders(CHUNKED)}xyz\r\n`],
    ["huge headers", postHeaders(`Cookie: ${"x".repeat(70_000)}`)],
  ])("%s gets a 400 in JSON, and the connection is closed", async (_, sent) => {
    const client = await connectTo(await start(), sent);
    const { status, headers, body } = await client.readResponse();
    expect([status, JSON.parse(body).error.code]).toEqual([400, "INVALID_HTTP"]);
    expect(headers).toHaveProperty("x-request-id");
    expect(await client.closed).toBe("");
  });

  test("a gateway's large headers are accepted", async () => {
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
    test.each([
      ["stalls in its headers", "stall", "POST / HTTP/1.1\r\nHo"],
      ["stalls in its first word", "stall", "P"],
      ["stalls in its body", "stall", `${postHeaders("Content-Length: 9")}1`],
      ["stalls in a second request", "stall", `${HEALTH_REQUEST}POST / HT`],
      ["stalls in a refused body", "stall", postHeaders("Content-Length: 1000000000")],
      ["stays idle after a request", "idle", HEALTH_REQUEST],
    ])("a client that %s is disconnected", async (_, timeoutName, sent) => {
      const server = await start({ timeouts: { [timeoutName]: SHORT_MS } });
      await (await connectTo(server, sent)).closed;
      expect((await sendOnce(server, HEALTH_REQUEST)).status).toBe(200);
    });

    test("a client that never sends anything is disconnected", async () => {
      const client = await connectTo(await start({ timeouts: { stall: SHORT_MS, idle: 2 * SHORT_MS } }));
      expect(await client.closed).toBe("");
    });

    test("a client that sends its body slowly and never finishes is disconnected", async () => {
      const client = await connectTo(await start({ timeouts: { body: SHORT_MS } }), postHeaders(CHUNKED));
      const drip = setInterval(() => client.socket.write(chunk("1")), 5);
      onTestFinished(() => clearInterval(drip));
      expect(await client.closed).toBe("");
    });

    test.each([
      ["one large response", 1, LARGE],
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

    test("a client that takes too long to read a response is disconnected, even if it never counts as stalled", async () => {
      const server = await start({ holdCalls: true, timeouts: { body: SHORT_MS } });
      const client = await connectTo(server, post("1"));
      client.socket.pause();
      (await server.nextCall()).finish(Buffer.alloc(64 * MiB, "1"));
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

    test("a slow function is not mistaken for a stalled client, even behind a large response", async () => {
      const server = await start({
        holdCalls: true,
        timeouts: { stall: SHORT_MS, idle: SHORT_MS, body: SHORT_MS },
      });
      const client = await connectTo(server, post("1") + post("2"));
      (await server.nextCall()).finish("1".repeat(100_000));
      await client.readResponse();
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

    test("requests in progress finish, new ones are refused, and idle connections end", async () => {
      const server = await start({ holdCalls: true });
      const [silent, late] = [await connectTo(server), await connectTo(server)];
      const busy = await connectTo(server, post("1"));
      const call = await server.nextCall();
      const closing = server.close();

      await late.send(post("2"));
      expect((await late.readResponse()).body).toContain("UNAVAILABLE");
      call.finish(LARGE);
      await closing;
      expect((await busy.readResponse()).body.length).toBe(successBody(LARGE).length);
      expect(await silent.closed).toBe("");
    });

    test("every pipelined request that was accepted is answered", async () => {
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

    test("closing twice is safe", async () => {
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
