import { expect, onTestFinished, test, vi } from "vitest";
import { connectTo } from "../../test/http1-client.ts";
import { startProgressServer } from "./progress-server.ts";

const createListener = () => ({ starting() {}, report: vi.fn(() => "accepted") });
const EVENT = '{"message":"m"}';
const MAX_BODY_BYTES = 100;

async function openTestEndpoint() {
  const progressServer = await startProgressServer(MAX_BODY_BYTES);
  onTestFinished(progressServer.close);
  const endpoint = progressServer.openEndpoint();
  const { port, pathname } = new URL(endpoint.url);
  const post = async (body = EVENT) => (await fetch(endpoint.url, { method: "POST", body })).status;
  return {
    endpoint,
    post,
    port,
    rawRequest: `POST ${pathname} HTTP/1.1\r\nHost: a\r\nContent-Length: ${EVENT.length}\r\n\r\n${EVENT}`,
  };
}

// `begin` and `end` enclose one call to the evaluation function. A slow client connects during the first
// call, and sends part of its request: nothing (0), 20 bytes, or all but the last byte (-1). The client sends
// the rest during the second call.
test.each([0, 20, -1])(
  "an event that spans two calls, split at byte %i, gets a 503 and is not reported to the second call",
  async (splitAt) => {
    const { endpoint, post, port, rawRequest } = await openTestEndpoint();
    const [first, second] = [createListener(), createListener()];
    await endpoint.begin(first);
    const slowClient = await connectTo({ port }, rawRequest.slice(0, splitAt));
    // Connections are accepted in order, so once this post returns, the server has also accepted the slow
    // client's connection.
    expect(await post()).toBe(202);
    endpoint.end();
    await endpoint.begin(second);
    await slowClient.send(rawRequest.slice(splitAt));
    expect((await slowClient.readResponse()).status).toBe(503);
    expect(second.report).not.toHaveBeenCalled();
  },
);

test("a closed endpoint's URL returns 404", async () => {
  const { endpoint, post } = await openTestEndpoint();
  await endpoint.begin(createListener());
  endpoint.close();
  expect(await post()).toBe(404);
});

test("a client that posts an oversized body gets a 413, and not a connection reset", async () => {
  const { post } = await openTestEndpoint();
  // The body is larger than the socket buffers, so the client is still sending when the limit is exceeded.
  expect(await post("x".repeat(16 * 2 ** 20))).toBe(413);
});
