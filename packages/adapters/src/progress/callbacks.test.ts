import { json } from "@shimmy/protocol/internal";
import { expect, test, vi } from "vitest";
import { startReceiver } from "../../test/receiver.ts";
import { SILENT_LOG } from "../../test/test-server.ts";
import { CallbackSender } from "./callbacks.ts";
import { DEFAULT_PROGRESS_OPTIONS } from "./options.ts";

/** A fake DNS resolver. It resolves every host name, such as `name.test`, to the loopback address. */
const resolveToLoopback = async () => [{ address: "127.0.0.1", family: 4 }];
/** A step is one progress update. The step with an `outcome` is the last, and carries the result. */
const stepOf = (stage, fields) => ({ stage, message: json`"m"`, timestamp: "t", ...fields });
const LAST_STEP = stepOf("completed", { outcome: json`[]` });

/**
 * `deliver` sends one request's steps (three by default), and waits until each has been posted or skipped.
 * `warnings()` lists the logged messages.
 */
function createSender(options) {
  const warn = vi.fn();
  const allOptions = {
    ...DEFAULT_PROGRESS_OPTIONS,
    allowsPrivateNetworks: true,
    callbackTimeout: Number.POSITIVE_INFINITY,
    ...options,
  };
  const sender = new CallbackSender(allOptions, { ...SILENT_LOG, warn }, resolveToLoopback);
  const warnings = () => warn.mock.calls.map(([, message]) => message);
  async function deliver(url, steps = [stepOf("preparing"), stepOf("starting"), LAST_STEP], deadline) {
    const sink = sender.createSink(url, "eval", "id", deadline);
    for (const step of steps) sink?.send(step);
    await sink?.delivered;
  }
  return { deliver, warnings, warn };
}

test("a POST goes to the resolved address, and keeps the URL's host in the Host header", async () => {
  const { port, stages, nextPost } = await startReceiver();
  await createSender().deliver(`http://name.test:${port}/`);
  expect(stages).toEqual(["preparing", "starting", "completed"]);
  expect((await nextPost()).headers.host).toBe(`name.test:${port}`);
});

test.each(["name.test", "127.0.0.1"])(
  "nothing is posted to the loopback host %s if private networks are not allowed, and the URL is not logged",
  async (host) => {
    const { port, stages } = await startReceiver();
    const { deliver, warnings, warn } = createSender({ allowsPrivateNetworks: false });
    await deliver(`http://${host}:${port}/?secret`);
    expect(stages).toEqual([]);
    // `[^?]*` checks that the message leaves out the query string.
    expect(warnings()).toEqual([
      expect.stringMatching(/^a callback is refused: 127.0.0.1 is not a public[^?]*$/),
    ]);
    expect(warn.mock.calls[0][0]).toEqual({ request_id: "id", option: "allowsPrivateNetworks" });
  },
);

test("a redirect is not followed, and the later steps are still posted", async () => {
  const target = await startReceiver();
  const { url, stages } = await startReceiver((httpResponse) =>
    httpResponse.writeHead(307, { location: target.url }).end(),
  );
  await createSender().deliver(url);
  expect([stages.length, target.stages]).toEqual([3, []]);
});

test("the next step is posted even if the receiver never ends its response body", async () => {
  const { url, stages } = await startReceiver((httpResponse) => httpResponse.write("endless"));
  await createSender().deliver(url);
  expect(stages).toHaveLength(3);
});

test("after a POST times out, the queued steps are skipped, except for the last", async () => {
  // The receiver responds only to the last step, so the first POST times out.
  const { url, nextPost, stages } = await startReceiver(
    (httpResponse, { stage }) => stage === "completed" && httpResponse.end(),
  );
  const { deliver, warnings } = createSender({ callbackTimeout: 1000 });
  await deliver(url, [stepOf("preparing"), ...Array(50).fill(stepOf("evaluating")), LAST_STEP]);
  await nextPost();
  expect(stages).toEqual(["preparing", "completed"]);
  expect(warnings()).toEqual([expect.stringContaining("did not respond in time")]);
});

test("when the deadline is near, the queued steps are skipped, except for the last", async () => {
  const { url, stages } = await startReceiver();
  const deadline = Date.now();
  await createSender().deliver(url, undefined, deadline);
  expect(stages).toEqual(["completed"]);
});

test("the queue of steps is bounded, and keeps room for the last step", async () => {
  const { url, stages } = await startReceiver();
  const largeStep = stepOf("evaluating", { data: json`${"x".repeat(2 ** 20)}` });
  const { deliver, warnings } = createSender();
  await deliver(url, [...Array(100).fill(largeStep), LAST_STEP]);
  // Steps other than the last may use half of the queue's 32 MiB limit, which is 16 steps of 1 MiB.
  expect(stages).toEqual([...Array(16).fill("evaluating"), "completed"]);
  expect(warnings()).toEqual([expect.stringContaining("too many callbacks are queued")]);
  // The queue is empty again, so another request's three steps all arrive, in addition to the first 17.
  await deliver(url);
  expect(stages).toHaveLength(20);
});
