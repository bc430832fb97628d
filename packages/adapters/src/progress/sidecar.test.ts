import { expect, onTestFinished, test, vi } from "vitest";
import { connectTo } from "../../test/http1-client.ts";
import { startSidecar } from "./sidecar.ts";

const listener = () => ({ starting() {}, report: vi.fn(() => "accepted") });
const EVENT = '{"message":"m"}';

async function outletOnLoopback() {
  const sidecar = await startSidecar(100);
  onTestFinished(sidecar.close);
  const outlet = sidecar.openOutlet();
  const { port, pathname } = new URL(outlet.url);
  const post = async (body = EVENT) => (await fetch(outlet.url, { method: "POST", body })).status;
  return {
    outlet,
    post,
    port,
    text: `POST ${pathname} HTTP/1.1\r\nHost: a\r\nContent-Length: 15\r\n\r\n${EVENT}`,
  };
}

test.each([0, 20, -1])(
  "an event of which %i bytes were sent during one call never reaches the next",
  async (cut) => {
    const { outlet, post, port, text } = await outletOnLoopback();
    const [first, second] = [listener(), listener()];
    await outlet.begin(first);
    const straggler = await connectTo({ port }, text.slice(0, cut));
    // Connections are accepted in order, so the straggler's has been by now.
    expect(await post()).toBe(202);
    outlet.end();
    await outlet.begin(second);
    await straggler.send(text.slice(cut));
    expect((await straggler.response()).status).toBe(503);
    expect(second.report).not.toHaveBeenCalled();
  },
);

test("a stopped worker's URL is no longer known", async () => {
  const { outlet, post } = await outletOnLoopback();
  await outlet.begin(listener());
  outlet.close();
  expect(await post()).toBe(404);
});

test("a sender that is still sending a large body can read its 413", async () => {
  const { post } = await outletOnLoopback();
  expect(await post("x".repeat(16 * 2 ** 20))).toBe(413);
});
