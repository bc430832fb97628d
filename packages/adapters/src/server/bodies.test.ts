import { describe, expect, test } from "vitest";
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

const EXPECT = "Expect: 100-continue";
/** This is larger than a socket's buffers, so sending it finishes only if the server keeps reading. */
const HUGE_BODY = "x".repeat(16 * MiB);
const chunked = (...parts) => postHeaders(CHUNKED) + [...parts, ""].map(chunk).join("");

describe("the size limit", () => {
  test.each([
    ["declared", post],
    ["chunked", (body) => chunked(...body)],
  ])("a %s body may reach it, but not exceed it", async (_, request) => {
    const client = await connectTo(
      await startTestServer({ maxBodyBytes: 5 }),
      request("123456") + request("12345"),
    );
    expect(await client.readResponse()).toMatchObject({
      status: 413,
      body: expect.stringContaining("TOO_LARGE"),
    });
    expect(await client.readResponse()).toMatchObject({ status: 200, body: successBody("12345") });
  });

  test.each([
    ["declared", postHeaders("Content-Length: 1000000000000")],
    ["chunked", postHeaders(CHUNKED) + chunk("123456")],
    ["announced with Expect", postHeaders("Content-Length: 6", EXPECT)],
  ])("an oversized body that is %s is rejected before it ends", async (_, start) => {
    expect((await sendOnce(await startTestServer({ maxBodyBytes: 5 }), start)).status).toBe(413);
  });

  test.each([
    ["a declared length", () => post(HUGE_BODY)],
    ["chunks", () => chunked(HUGE_BODY)],
    ["Connection: close", () => post(HUGE_BODY, "Connection: close")],
    ["an Expect that it does not wait on", () => post(HUGE_BODY, EXPECT)],
  ])("a client that reads only after sending, with %s, gets its 413", async (_, request) => {
    const client = await connectTo(await startTestServer({ maxBodyBytes: 5 }));
    await client.send(request());
    expect((await client.readResponse()).status).toBe(413);
  });
});

describe("Expect", () => {
  test("the server sends 100 Continue when it needs the body", async () => {
    const client = await connectTo(await startTestServer(), postHeaders("Content-Length: 1", EXPECT));
    expect((await client.readResponse()).status).toBe(100);
    await client.send("1");
    expect((await client.readResponse()).body).toBe(successBody(1));
  });

  test("without the API key there is no 100 Continue, and the connection is closed", async () => {
    const reply = await sendOnce(
      await startTestServer({ authKey: "key" }),
      postHeaders("Content-Length: 1", EXPECT),
    );
    expect(reply).toMatchObject({ status: 401, headers: { connection: "close" } });
  });

  test("an unknown expectation is ignored", async () => {
    expect((await sendOnce(await startTestServer(), post("1", "Expect: marks"))).body).toBe(successBody(1));
  });
});

test("an unread body is never mistaken for a request", async () => {
  const client = await connectTo(
    await startTestServer(),
    post(HEALTH_REQUEST, "command: healthcheck") + post("1"),
  );
  expect((await client.readResponse()).body).toContain("healthcheck");
  expect((await client.readResponse()).body).toBe(successBody(1));
});

describe("the memory budget", () => {
  const BUDGET = 256 * MiB;
  const LIMIT = BUDGET / 2;
  const ONE_MIB_BODY = "x".repeat(MiB);

  /**
   * Reserves half of the budget, so that a body of the maximum size fits only if nothing else is reserved.
   */
  async function startHalfFullServer(timeouts = {}) {
    const server = await startTestServer({ holdCalls: true, maxBodyBytes: LIMIT, timeouts });
    const holder = await connectTo(server, postHeaders(`Content-Length: ${LIMIT}`));
    await holder.send(Buffer.alloc(LIMIT));
    await server.nextCall();
    // The server checks Content-Length against the budget before it sends 100 Continue.
    const probe = () => sendOnce(server, postHeaders(`Content-Length: ${LIMIT}`, EXPECT));
    const isFree = async () => (await probe()).status === 100;
    return { server, probe, isFree };
  }

  test("headers alone reserve none of it", async () => {
    const { server, isFree } = await startHalfFullServer();
    await (await connectTo(server, postHeaders(`Content-Length: ${LIMIT}`, EXPECT))).readResponse();
    expect(await isFree()).toBe(true);
  });

  test("a large body that has partly arrived keeps its whole reservation", async () => {
    const { server } = await startHalfFullServer();
    const client = await connectTo(server, postHeaders(`Content-Length: ${LIMIT}`));
    await client.send(HUGE_BODY);
    expect((await sendOnce(server, postHeaders(`Content-Length: ${MiB}`, EXPECT))).status).toBe(503);
    await client.send(Buffer.alloc(LIMIT - HUGE_BODY.length));
    expect((await server.nextCall()).bytes.length).toBe(LIMIT);
  });

  test("when it is full a large body gets a 503, while probes and small requests are served", async () => {
    const { server, probe } = await startHalfFullServer();
    await connectTo(server, post(ONE_MIB_BODY));
    await server.nextCall();
    expect(await probe()).toMatchObject({ status: 503, headers: { "retry-after": "1" } });
    expect((await sendOnce(server, HEALTH_REQUEST)).status).toBe(200);

    const growing = await connectTo(server, `${postHeaders(CHUNKED)}${LIMIT.toString(16)}\r\n`);
    await growing.send(Buffer.alloc(LIMIT));
    expect((await growing.readResponse()).body).toContain("OVERLOADED");
    const small = sendOnce(server, post("1"));
    (await server.nextCall()).finish();
    expect((await small).status).toBe(200);
  });

  test.each(
    Object.entries({
      async "a result"(server, client) {
        await client.send(post(ONE_MIB_BODY));
        (await server.nextCall()).finish();
        await client.readResponse();
      },
      async "a disconnect in the body"(_, client) {
        client.socket.end(postHeaders(CHUNKED) + chunk(ONE_MIB_BODY));
        await client.closed;
      },
      async "a malformed chunk"(_, client) {
        client.socket.write(`${postHeaders(CHUNKED)}${chunk(ONE_MIB_BODY)}nonsense\r\n`);
        await client.closed;
      },
      async "a disconnect in pipelined calls"(server, client) {
        await client.send(post(ONE_MIB_BODY) + post(ONE_MIB_BODY));
        const [first, second] = [await server.nextCall(), await server.nextCall()];
        second.finish();
        client.socket.destroy();
        await first.aborted;
      },
      async "an oversized body"(_, client) {
        await client.send(`${postHeaders(CHUNKED)}${BUDGET.toString(16)}\r\n`);
        await client.send(Buffer.alloc(LIMIT + 1));
        await client.readResponse();
        client.socket.destroy();
      },
    }),
  )("it is freed after %s", async (_, act) => {
    const { server, isFree } = await startHalfFullServer();
    await act(server, await connectTo(server));
    await expect.poll(isFree, { timeout: 30_000 }).toBe(true);
  });

  test("a response counts until its client disconnects", async () => {
    const { server, isFree } = await startHalfFullServer();
    const reader = await connectTo(server, post("1"));
    reader.socket.pause();
    (await server.nextCall()).finish(HUGE_BODY);
    expect(await isFree()).toBe(false);
    reader.socket.destroy();
    await expect.poll(isFree, { timeout: 30_000 }).toBe(true);
  });
});
