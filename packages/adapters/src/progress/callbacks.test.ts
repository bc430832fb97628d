import { json } from "@shimmy/protocol";
import { expect, test, vi } from "vitest";
import { startReceiver } from "../../test/receiver.ts";
import { SILENT } from "../../test/site.ts";
import { Callbacks } from "./callbacks.ts";
import { DEFAULT_PROGRESS } from "./options.ts";

const toLoopback = async () => [{ address: "127.0.0.1", family: 4 }];
const stepOf = (stage, more) => ({ stage, message: json`"m"`, timestamp: "t", ...more });
const LAST = stepOf("completed", { outcome: json`[]` });

function callbacksWith(options) {
  const warn = vi.fn();
  const all = {
    ...DEFAULT_PROGRESS,
    allowsPrivateNetworks: true,
    callbackTimeout: Number.POSITIVE_INFINITY,
    ...options,
  };
  const callbacks = new Callbacks(all, { ...SILENT, warn }, toLoopback);
  const warnings = () => warn.mock.calls.map(([, message]) => message);
  async function deliver(url, steps = [stepOf("preparing"), stepOf("starting"), LAST], endsAt) {
    const audience = callbacks.open(url, "eval", "id", endsAt);
    for (const step of steps) audience?.send(step);
    await audience?.delivered;
  }
  return { deliver, warnings };
}

test("the address that was judged is the one that is dialled, under the URL's own name", async () => {
  const { port, stages, next } = await startReceiver();
  await callbacksWith().deliver(`http://name.test:${port}/`);
  expect(stages).toEqual(["preparing", "starting", "completed"]);
  expect((await next()).headers.host).toBe(`name.test:${port}`);
});

test.each(["name.test", "127.0.0.1"])(
  "%s, which is loopback, is sent nothing, and its URL is not logged",
  async (host) => {
    const { port, stages } = await startReceiver();
    const { deliver, warnings } = callbacksWith({ allowsPrivateNetworks: false });
    await deliver(`http://${host}:${port}/?secret`);
    expect(stages).toEqual([]);
    expect(warnings()).toEqual([
      expect.stringMatching(/^a callback is refused: 127.0.0.1 is not a public[^?]*$/),
    ]);
  },
);

test("a redirect is not followed, and an error does not stop later steps", async () => {
  const target = await startReceiver();
  const { url, stages } = await startReceiver((response) =>
    response.writeHead(307, { location: target.url }).end(),
  );
  await callbacksWith().deliver(url);
  expect([stages.length, target.stages]).toEqual([3, []]);
});

test("a response that never ends is not waited for", async () => {
  const { url, stages } = await startReceiver((response) => response.write("endless"));
  await callbacksWith().deliver(url);
  expect(stages).toHaveLength(3);
});

test("after a step runs out of time, a result that is waiting goes next", async () => {
  const { url, next, stages } = await startReceiver(
    (response, { stage }) => stage === "completed" && response.end(),
  );
  const { deliver, warnings } = callbacksWith({ callbackTimeout: 1000 });
  await deliver(url, [stepOf("preparing"), ...Array(50).fill(stepOf("evaluating")), LAST]);
  await next();
  expect(stages).toEqual(["preparing", "completed"]);
  expect(warnings()).toEqual([expect.stringContaining("did not answer in time")]);
});

test("when the host's time is nearly up, a result that is waiting goes next", async () => {
  const { url, stages } = await startReceiver();
  await callbacksWith().deliver(url, undefined, Date.now());
  expect(stages).toEqual(["completed"]);
});

test("steps that wait are bounded, and the last is kept room for", async () => {
  const { url, stages } = await startReceiver();
  const large = stepOf("evaluating", { data: json`${"x".repeat(2 ** 20)}` });
  const { deliver, warnings } = callbacksWith();
  await deliver(url, [...Array(100).fill(large), LAST]);
  expect(stages).toEqual([...Array(16).fill("evaluating"), "completed"]);
  expect(warnings()).toEqual([expect.stringContaining("too many are waiting")]);
  await deliver(url);
  expect(stages).toHaveLength(20);
});
