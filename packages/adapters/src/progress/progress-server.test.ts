import { expect, onTestFinished, test, vi } from "vitest";
import { connectTo } from "../../test/http1-client.ts";
import { startProgressServer } from "./progress-server.ts";

const listener = () => ({ starting() {}, report: vi.fn(() => "accepted") });
const EVENT = '{"message":"m"}';

async function openTestEndpoint() {
  const progressServer = await startProgressServer(100);
  onTestFinished(progressServer.close);
  const endpoint = progressServer.openEndpoint();
  const { port, pathname } = new URL(endpoint.url);
  const post = async (body = EVENT) => (await fetch(endpoint.url, { method: "POST", body })).status;
  return {
    endpoint,
    post,
    port,
    text: `POST ${pathname} HTTP/1.1\r\nHost: a\r\nContent-Length: 15\r\n\r\n${EVENT}`,
  };
}

test.each([0, 20, -1])(
  "an event of which %i bytes were sent during one call never reaches the next",
  async (cut) => {
    const { endpoint, post, port, text } = await openTestEndpoint();
    const [first, second] = [listener(), listener()];
    await endpoint.begin(first);
    const slowClient = await connectTo({ port }, text.slice(0, cut));
    // Connections are accepted in order, so once this post returns, the slow client's has been accepted too.
    expect(await post()).toBe(202);
    endpoint.end();
    await endpoint.begin(second);
    await slowClient.send(text.slice(cut));
    expect((await slowClient.readResponse()).status).toBe(503);
    expect(second.report).not.toHaveBeenCalled();
  },
);

test("a stopped worker's URL returns 404", async () => {
  const { endpoint, post } = await openTestEndpoint();
  await endpoint.begin(listener());
  endpoint.close();
  expect(await post()).toBe(404);
});

test("a sender that is still sending a large body can read its 413", async () => {
  const { post } = await openTestEndpoint();
  expect(await post("x".repeat(16 * 2 ** 20))).toBe(413);
});
