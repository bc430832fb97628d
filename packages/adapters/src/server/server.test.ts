import { describe, expect, onTestFinished, test } from "vitest";
import { CHUNKED, chunk, connectTo, exchange, HEALTH, head, post } from "../../test/http1-client.ts";
import { MiB, startSite, success } from "../../test/site.ts";

const SHORT = 200;
const LARGE = "1".repeat(24 * MiB);
const UPGRADE = ["Connection: Upgrade, HTTP2-Settings", "Upgrade: h2c", "HTTP2-Settings: AAMAAABkAAQCAAAA"];

// With h2c on, HTTP/1.1 connections reach Node by another way, so everything is tried twice.
describe.each([false, true])("HTTP/1.1, with h2c %s", (h2c) => {
  const start = (options = {}) => startSite({ h2c, ...options });

  /** Returns once a silent client has been cut off: the short wait has then passed for older ones too. */
  const waitOutStall = async (site) => (await connectTo(site, "POST / HT")).closed;

  test("pipelined requests are answered in order, whichever finishes first", async () => {
    const site = await start({ hold: true });
    const client = await connectTo(site, post("1") + post("2"));
    for (const call of [await site.nextCall(), await site.nextCall()].reverse()) call.answer();
    expect([(await client.response()).body, (await client.response()).body]).toEqual([1, 2].map(success));
  });

  test.each([1, 2 * MiB])("an offer to upgrade, with a body of %i bytes, is passed over", async (length) => {
    const client = await connectTo(await start());
    const body = "1".repeat(length);
    for (const request of [post(body, ...UPGRADE), head(CHUNKED, ...UPGRADE) + chunk(body) + chunk("")]) {
      await client.send(request);
      expect((await client.response()).body === success(body)).toBe(true);
    }
  });

  test.each([
    ["no HTTP", "hello\r\n\r\n"],
    ["a TLS greeting", "\x16\x03\x01\x02\x00\x01"],
    ["two lengths", head("Content-Length: 1", "Content-Length: 2")],
    ["a length and chunks", head("Content-Length: 1", CHUNKED)],
    ["a bad chunk", `${head(CHUNKED)}xyz\r\n`],
    ["huge headers", head(`Cookie: ${"x".repeat(70_000)}`)],
  ])("%s gets a 400 in JSON, and the connection is closed", async (_, sent) => {
    const client = await connectTo(await start(), sent);
    const { status, headers, body } = await client.response();
    expect([status, JSON.parse(body).error.code]).toEqual([400, "INVALID_HTTP"]);
    expect(headers).toHaveProperty("x-request-id");
    expect(await client.closed).toBe("");
  });

  test("a gateway's large headers are accepted", async () => {
    expect((await exchange(await start(), post("1", `Cookie: ${"x".repeat(60_000)}`))).status).toBe(200);
  });

  test("a hang-up aborts every call on the connection, and no other", async () => {
    const site = await start({ hold: true });
    await connectTo(site, post("0"));
    const other = await site.nextCall();
    const client = await connectTo(site, post("1") + post("2"));
    const calls = [await site.nextCall(), await site.nextCall()];
    client.socket.destroy();
    await Promise.all(calls.map((call) => call.aborted));
    expect(other.signal.aborted).toBe(false);
  });

  describe("patience", () => {
    test.each([
      ["stalls in its headers", "stall", "POST / HTTP/1.1\r\nHo"],
      ["stalls in its first word", "stall", "P"],
      ["stalls in its body", "stall", `${head("Content-Length: 9")}1`],
      ["stalls in a second request", "stall", `${HEALTH}POST / HT`],
      ["stalls in a refused body", "stall", head("Content-Length: 1000000000")],
      ["stays idle after a request", "idle", HEALTH],
    ])("a client that %s is cut off", async (_, wait, sent) => {
      const site = await start({ patience: { [wait]: SHORT } });
      await (await connectTo(site, sent)).closed;
      expect((await exchange(site, HEALTH)).status).toBe(200);
    });

    test("a client that never speaks is cut off", async () => {
      const client = await connectTo(await start({ patience: { stall: SHORT, idle: 2 * SHORT } }));
      expect(await client.closed).toBe("");
    });

    test("a client that drips its body without end is cut off", async () => {
      const client = await connectTo(await start({ patience: { body: SHORT } }), head(CHUNKED));
      const drip = setInterval(() => client.socket.write(chunk("1")), 5);
      onTestFinished(() => clearInterval(drip));
      expect(await client.closed).toBe("");
    });

    test.each([
      ["one large response", 1, LARGE],
      ["many small responses", 400, "1".repeat(60_000)],
    ])("a client that does not read %s cannot hold up a close", async (_, count, result) => {
      const site = await start({ hold: true, patience: { stall: SHORT } });
      const client = await connectTo(site, post("1").repeat(count));
      client.socket.pause();
      const calls = await Promise.all(Array.from({ length: count }, site.nextCall));
      for (const call of calls) call.answer(result);
      await site.close();
      client.socket.resume();
      expect((await client.closed).length).toBeLessThan(count * result.length);
    });

    test("a client that takes too long over a response is cut off, even if it never counts as stalled", async () => {
      const site = await start({ hold: true, patience: { body: SHORT } });
      const client = await connectTo(site, post("1"));
      client.socket.pause();
      (await site.nextCall()).answer(Buffer.alloc(64 * MiB, "1"));
      await site.close();
      client.socket.resume();
      expect((await client.closed).length).toBeLessThan(64 * MiB);
    });

    test("an idle connection is not taken for a stalled one, before or after its first request", async () => {
      const site = await start({ patience: { stall: SHORT } });
      const client = await connectTo(site);
      for (const body of ["1".repeat(100_000), "2", "3"]) {
        await waitOutStall(site);
        await client.send(post(body));
        expect((await client.response()).status).toBe(200);
      }
    });

    test("a slow function is not taken for a stalled client, even behind a large response", async () => {
      const site = await start({ hold: true, patience: { stall: SHORT, idle: SHORT, body: SHORT } });
      const client = await connectTo(site, post("1") + post("2"));
      (await site.nextCall()).answer("1".repeat(100_000));
      await client.response();
      await waitOutStall(site);
      await waitOutStall(site);
      (await site.nextCall()).answer();
      expect((await client.response()).body).toBe(success(2));
    });
  });

  describe("closing", () => {
    test("a discouraged client is served, and told not to come back", async () => {
      const site = await start();
      site.discourage();
      expect(await exchange(site, post("1"))).toMatchObject({
        status: 200,
        headers: { connection: "close" },
      });
    });

    test("requests under way finish, new ones are refused, and idle connections end", async () => {
      const site = await start({ hold: true });
      const [silent, late] = [await connectTo(site), await connectTo(site)];
      const busy = await connectTo(site, post("1"));
      const call = await site.nextCall();
      const closing = site.close();

      await late.send(post("2"));
      expect((await late.response()).body).toContain("UNAVAILABLE");
      call.answer(LARGE);
      await closing;
      expect((await busy.response()).body.length).toBe(success(LARGE).length);
      expect(await silent.closed).toBe("");
    });

    test("every pipelined request that was admitted is answered", async () => {
      const site = await start({ hold: true });
      const client = await connectTo(site, post("1") + post("2"));
      const calls = [await site.nextCall(), await site.nextCall()];
      const closing = site.close();
      for (const call of calls) call.answer();
      expect([(await client.response()).body, (await client.response()).body]).toEqual([1, 2].map(success));
      await closing;
    });

    test("closing twice is safe", async () => {
      const site = await start();
      await Promise.all([site.close(), site.close()]);
      await expect(site.close()).resolves.toBeUndefined();
    });
  });
});

test("a port that is taken is reported with the system's code", async () => {
  const { port } = await startSite();
  await expect(startSite({ port })).rejects.toMatchObject({ code: "EADDRINUSE" });
});
