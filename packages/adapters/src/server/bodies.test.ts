// How the HTTP/1.1 server handles request bodies: the size limit, `Expect`, and the memory budget, which
// limits the total size of the request and response bodies that are in memory at once.
import { skipInQuickRun } from "@shimmy/tooling/testing";
import { beforeEach, describe, expect, test } from "vitest";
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
/** The text of a complete POST request that sends each part as one chunk. */
const chunkedPost = (...parts) => postHeaders(CHUNKED) + [...parts, ""].map(chunk).join("");

describe("the size limit", () => {
  test.each([
    ["fixed-length", post],
    // Each character is sent as its own chunk.
    ["chunked", (body) => chunkedPost(...body)],
  ])("a %s body is rejected one byte over the limit, and accepted at the limit", async (_, buildRequest) => {
    const client = await connectTo(
      await startTestServer({ maxBodyBytes: 5 }),
      buildRequest("123456") + buildRequest("12345"),
    );
    expect(await client.readResponse()).toMatchObject({
      status: 413,
      body: expect.stringContaining("TOO_LARGE"),
    });
    expect(await client.readResponse()).toMatchObject({ status: 200, body: successBody("12345") });
  });

  test.each([
    ["announced with Content-Length", postHeaders("Content-Length: 1000000000000")],
    ["chunked", postHeaders(CHUNKED) + chunk("123456")],
    ["announced with Expect", postHeaders("Content-Length: 6", EXPECT)],
  ])("an oversized body that is %s is rejected before all of it has arrived", async (_, partialRequest) => {
    expect((await sendOnce(await startTestServer({ maxBodyBytes: 5 }), partialRequest)).status).toBe(413);
  });

  test.each([
    ["Content-Length", () => post(HUGE_BODY)],
    ["chunked encoding", () => chunkedPost(HUGE_BODY)],
    ["Connection: close", () => post(HUGE_BODY, "Connection: close")],
    ["Expect but no wait for 100 Continue", () => post(HUGE_BODY, EXPECT)],
  ])(
    "a client gets a 413 even if it reads nothing until it has sent its whole oversized body (with %s)",
    async (_, buildRequest) => {
      const client = await connectTo(await startTestServer({ maxBodyBytes: 5 }));
      await client.send(buildRequest());
      expect((await client.readResponse()).status).toBe(413);
    },
  );
});

describe("the Expect header", () => {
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

  test("a value other than 100-continue is ignored", async () => {
    expect((await sendOnce(await startTestServer(), post("1", "Expect: marks"))).body).toBe(successBody(1));
  });
});

test("an unread body is never mistaken for a request", async () => {
  // The healthcheck command does not read its body, which here is the text of another HTTP request.
  const client = await connectTo(
    await startTestServer(),
    post(HEALTH_REQUEST, "command: healthcheck") + post("1"),
  );
  expect((await client.readResponse()).body).toContain("healthcheck");
  expect((await client.readResponse()).body).toBe(successBody(1));
});

describe("the memory budget", () => {
  beforeEach(skipInQuickRun);

  // The budget is 256 MiB or twice `maxBodyBytes`, whichever is larger.
  const BUDGET = 256 * MiB;
  const MAX_BODY_BYTES = BUDGET / 2;
  const ONE_MIB_BODY = "x".repeat(MiB);

  /**
   * Starts a server in which one unfinished request uses half of the budget. A body of the maximum size then
   * fits only if nothing else is reserved, and `hasRoom()` tells whether such a body fits. Every call to the
   * stub evaluation function waits until the test gets it from `server.nextCall()` and calls `finish()`.
   */
  async function startHalfFullServer(timeouts = {}) {
    const server = await startTestServer({ holdCalls: true, maxBodyBytes: MAX_BODY_BYTES, timeouts });
    const holder = await connectTo(server, postHeaders(`Content-Length: ${MAX_BODY_BYTES}`));
    await holder.send(Buffer.alloc(MAX_BODY_BYTES));
    await server.nextCall();
    // The server checks Content-Length against the budget before it sends 100 Continue.
    const announceMaxBody = () => sendOnce(server, postHeaders(`Content-Length: ${MAX_BODY_BYTES}`, EXPECT));
    const hasRoom = async () => (await announceMaxBody()).status === 100;
    return { server, announceMaxBody, hasRoom };
  }

  test("a request that has sent only its headers reserves no memory", async () => {
    const { server, hasRoom } = await startHalfFullServer();
    await (await connectTo(server, postHeaders(`Content-Length: ${MAX_BODY_BYTES}`, EXPECT))).readResponse();
    expect(await hasRoom()).toBe(true);
  });

  test("a large body that has partly arrived reserves its whole Content-Length", async () => {
    const { server } = await startHalfFullServer();
    const client = await connectTo(server, postHeaders(`Content-Length: ${MAX_BODY_BYTES}`));
    await client.send(HUGE_BODY);
    expect((await sendOnce(server, postHeaders(`Content-Length: ${MiB}`, EXPECT))).status).toBe(503);
    await client.send(Buffer.alloc(MAX_BODY_BYTES - HUGE_BODY.length));
    expect((await server.nextCall()).bytes.length).toBe(MAX_BODY_BYTES);
  });

  test("a body that does not fit gets a 503, while /health and small requests are still served", async () => {
    const { server, announceMaxBody } = await startHalfFullServer();
    await connectTo(server, post(ONE_MIB_BODY));
    await server.nextCall();
    expect(await announceMaxBody()).toMatchObject({ status: 503, headers: { "retry-after": "1" } });
    expect((await sendOnce(server, HEALTH_REQUEST)).status).toBe(200);

    // A chunked body has no Content-Length, so it is rejected only once it outgrows the budget. A chunk
    // starts with its size in hexadecimal.
    const growing = await connectTo(server, `${postHeaders(CHUNKED)}${MAX_BODY_BYTES.toString(16)}\r\n`);
    await growing.send(Buffer.alloc(MAX_BODY_BYTES));
    expect((await growing.readResponse()).body).toContain("OVERLOADED");
    const small = sendOnce(server, post("1"));
    (await server.nextCall()).finish();
    expect((await small).status).toBe(200);
  });

  test.each(
    Object.entries({
      async "a successful response"(server, client) {
        await client.send(post(ONE_MIB_BODY));
        (await server.nextCall()).finish();
        await client.readResponse();
      },
      async "a disconnect partway through the body"(_, client) {
        client.socket.end(postHeaders(CHUNKED) + chunk(ONE_MIB_BODY));
        await client.closed;
      },
      async "a malformed chunk"(_, client) {
        client.socket.write(`${postHeaders(CHUNKED)}${chunk(ONE_MIB_BODY)}nonsense\r\n`);
        await client.closed;
      },
      async "a disconnect during two pipelined requests"(server, client) {
        await client.send(post(ONE_MIB_BODY) + post(ONE_MIB_BODY));
        const [first, second] = [await server.nextCall(), await server.nextCall()];
        second.finish();
        client.socket.destroy();
        await first.aborted;
      },
      async "an oversized body"(_, client) {
        await client.send(`${postHeaders(CHUNKED)}${BUDGET.toString(16)}\r\n`);
        await client.send(Buffer.alloc(MAX_BODY_BYTES + 1));
        await client.readResponse();
        client.socket.destroy();
      },
    }),
  )("a request's memory is released after %s", async (_, act) => {
    const { server, hasRoom } = await startHalfFullServer();
    await act(server, await connectTo(server));
    await expect.poll(hasRoom, { timeout: 30_000 }).toBe(true);
  });

  test("an unread response counts against the budget until its client disconnects", async () => {
    const { server, hasRoom } = await startHalfFullServer();
    const client = await connectTo(server, post("1"));
    client.socket.pause();
    (await server.nextCall()).finish(HUGE_BODY);
    expect(await hasRoom()).toBe(false);
    client.socket.destroy();
    await expect.poll(hasRoom, { timeout: 30_000 }).toBe(true);
  });
});
