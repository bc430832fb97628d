import { describe, expect, test } from "vitest";
import { CHUNKED, chunk, connectTo, exchange, HEALTH, head, post } from "../../test/http1-client.ts";
import { MiB, startSite, success } from "../../test/site.ts";

const EXPECT = "Expect: 100-continue";
/** More than a connection's buffers hold, so that sending it ends only if the server reads on. */
const FLOOD = "x".repeat(16 * MiB);
const chunked = (...parts) => head(CHUNKED) + [...parts, ""].map(chunk).join("");

describe("the size limit", () => {
  test.each([
    ["declared", post],
    ["chunked", (body) => chunked(...body)],
  ])("a %s body may fill it, and not pass it", async (_, request) => {
    const client = await connectTo(
      await startSite({ maxBodyBytes: 5 }),
      request("123456") + request("12345"),
    );
    expect(await client.response()).toMatchObject({
      status: 413,
      body: expect.stringContaining("TOO_LARGE"),
    });
    expect(await client.response()).toMatchObject({ status: 200, body: success("12345") });
  });

  test.each([
    ["declared", head("Content-Length: 1000000000000")],
    ["chunked", head(CHUNKED) + chunk("123456")],
    ["announced with Expect", head("Content-Length: 6", EXPECT)],
  ])("a body that is %s past it is refused before it ends", async (_, start) => {
    expect((await exchange(await startSite({ maxBodyBytes: 5 }), start)).status).toBe(413);
  });

  test.each([
    ["a declared length", () => post(FLOOD)],
    ["chunks", () => chunked(FLOOD)],
    ["Connection: close", () => post(FLOOD, "Connection: close")],
    ["an Expect that it does not wait on", () => post(FLOOD, EXPECT)],
  ])("a client that reads only after sending, with %s, gets its 413", async (_, request) => {
    const client = await connectTo(await startSite({ maxBodyBytes: 5 }));
    await client.send(request());
    expect((await client.response()).status).toBe(413);
  });
});

describe("Expect", () => {
  test("a body that is wanted is asked for", async () => {
    const client = await connectTo(await startSite(), head("Content-Length: 1", EXPECT));
    expect((await client.response()).status).toBe(100);
    await client.send("1");
    expect((await client.response()).body).toBe(success(1));
  });

  test("without the key it is not asked for, and the connection is not used again", async () => {
    const answer = await exchange(await startSite({ authKey: "key" }), head("Content-Length: 1", EXPECT));
    expect(answer).toMatchObject({ status: 401, headers: { connection: "close" } });
  });

  test("an expectation that is unknown is passed over", async () => {
    expect((await exchange(await startSite(), post("1", "Expect: marks"))).body).toBe(success(1));
  });
});

test("a body that nobody reads is never taken for a request", async () => {
  const client = await connectTo(await startSite(), post(HEALTH, "command: healthcheck") + post("1"));
  expect((await client.response()).body).toContain("healthcheck");
  expect((await client.response()).body).toBe(success(1));
});

describe("the memory budget", () => {
  const BUDGET = 256 * MiB;
  const LIMIT = BUDGET / 2;
  const SOME = "x".repeat(MiB);

  /** Holds half of the budget, so that a body of the largest size fits only if nothing else is held. */
  async function halfFullSite(patience = {}) {
    const site = await startSite({ hold: true, maxBodyBytes: LIMIT, patience });
    const holder = await connectTo(site, head(`Content-Length: ${LIMIT}`));
    await holder.send(Buffer.alloc(LIMIT));
    await site.nextCall();
    // A length is checked against the budget before its body is asked for.
    const probe = () => exchange(site, head(`Content-Length: ${LIMIT}`, EXPECT));
    const isFree = async () => (await probe()).status === 100;
    return { site, probe, isFree };
  }

  test("headers alone reserve none of it", async () => {
    const { site, isFree } = await halfFullSite();
    await (await connectTo(site, head(`Content-Length: ${LIMIT}`, EXPECT))).response();
    expect(await isFree()).toBe(true);
  });

  test("a large body that is well under way keeps its room to the end", async () => {
    const { site } = await halfFullSite();
    const client = await connectTo(site, head(`Content-Length: ${LIMIT}`));
    await client.send(FLOOD);
    expect((await exchange(site, head(`Content-Length: ${MiB}`, EXPECT))).status).toBe(503);
    await client.send(Buffer.alloc(LIMIT - FLOOD.length));
    expect((await site.nextCall()).bytes.length).toBe(LIMIT);
  });

  test("past it a body gets a 503, while probes and small requests are served", async () => {
    const { site, probe } = await halfFullSite();
    await connectTo(site, post(SOME));
    await site.nextCall();
    expect(await probe()).toMatchObject({ status: 503, headers: { "retry-after": "1" } });
    expect((await exchange(site, HEALTH)).status).toBe(200);

    const growing = await connectTo(site, `${head(CHUNKED)}${LIMIT.toString(16)}\r\n`);
    await growing.send(Buffer.alloc(LIMIT));
    expect((await growing.response()).body).toContain("OVERLOADED");
    const small = exchange(site, post("1"));
    (await site.nextCall()).answer();
    expect((await small).status).toBe(200);
  });

  test.each(
    Object.entries({
      async "an answer"(site, client) {
        await client.send(post(SOME));
        (await site.nextCall()).answer();
        await client.response();
      },
      async "a hang-up in the body"(_, client) {
        client.socket.end(head(CHUNKED) + chunk(SOME));
        await client.closed;
      },
      async "a malformed chunk"(_, client) {
        client.socket.write(`${head(CHUNKED)}${chunk(SOME)}nonsense\r\n`);
        await client.closed;
      },
      async "a hang-up in pipelined calls"(site, client) {
        await client.send(post(SOME) + post(SOME));
        const [first, second] = [await site.nextCall(), await site.nextCall()];
        second.answer();
        client.socket.destroy();
        await first.aborted;
      },
      async "a body past the limit"(_, client) {
        await client.send(`${head(CHUNKED)}${BUDGET.toString(16)}\r\n`);
        await client.send(Buffer.alloc(LIMIT + 1));
        await client.response();
        client.socket.destroy();
      },
    }),
  )("it is freed after %s", async (_, act) => {
    const { site, isFree } = await halfFullSite();
    await act(site, await connectTo(site));
    await expect.poll(isFree, { timeout: 30_000 }).toBe(true);
  });

  test("a response counts until its reader has gone", async () => {
    const { site, isFree } = await halfFullSite();
    const reader = await connectTo(site, post("1"));
    reader.socket.pause();
    (await site.nextCall()).answer(FLOOD);
    expect(await isFree()).toBe(false);
    reader.socket.destroy();
    await expect.poll(isFree, { timeout: 30_000 }).toBe(true);
  });
});
