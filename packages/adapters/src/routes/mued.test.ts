// What the conformance suite cannot arrange: short patience, HTTP/2, and a look at the request's context.
import { once } from "node:events";
import { connect } from "node:http2";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { connectTo, head } from "../../test/http1-client.ts";
import { MiB, SILENT } from "../../test/site.ts";
import { commandRunner, createRoutes, startServer } from "../index.ts";

const BODY = '{"messages":[{"role":"USER","content":""}]}';
const STREAM = { accept: "text/event-stream", "x-api-version": "0.1.1-dev" };

async function chatSite({ content = "", progress = {}, stall = 600_000, hold } = {}) {
  const contexts = [];
  const openSession = (context) => ({
    async call() {
      contexts.push(context);
      await hold;
      return { bytes: Buffer.from(JSON.stringify({ result: { output: { role: "ASSISTANT", content } } })) };
    },
    close() {},
  });
  const routes = createRoutes({
    runCommand: commandRunner(openSession),
    isReady: () => true,
    log: SILENT,
    progress,
  });
  const patience = { idle: 600_000, body: 600_000, stall };
  const server = await startServer({
    routes,
    host: "127.0.0.1",
    port: 0,
    maxBodyBytes: MiB,
    h2c: true,
    patience,
  });
  onTestFinished(() => server.close());
  const url = `http://127.0.0.1:${server.port}`;
  return {
    ...server,
    url,
    contexts,
    post: (headers) => fetch(`${url}/chat`, { method: "POST", body: BODY, headers }),
  };
}

test.each([
  ["text/event-stream", true],
  ["application/json, TEXT/EVENT-STREAM;q=0.5", true],
  ["text/event-stream; charset=utf-8", true],
  ["text/event-stream;q=0", false],
  ["text/event-streams", false],
  ["*/*", false],
])("Accept: %s streams: %s. A request that does not has no listener", async (accept, streams) => {
  const { post, contexts } = await chatSite();
  const response = await post({ ...STREAM, accept });
  await response.text();
  expect([response.headers.get("content-type") === "text/event-stream", "progress" in contexts[0]]).toEqual([
    streams,
    streams,
  ]);
});

test("a stream works over HTTP/2", async () => {
  const session = connect((await chatSite()).url);
  onTestFinished(() => session.destroy());
  expect(await text(session.request({ ":method": "POST", ":path": "/chat", ...STREAM }).end(BODY))).toContain(
    "event: completed",
  );
});

test("a reader that stalls is cut off, and does not hold up a stop", async () => {
  const site = await chatSite({ content: "x".repeat(24 * MiB), stall: 200 });
  const headers = Object.entries({ ...STREAM, "content-length": BODY.length }).map((pair) => pair.join(": "));
  const { socket, closed } = await connectTo(site, head(...headers).replace("/", "/chat") + BODY);
  await once(socket, "data");
  socket.pause();
  await site.close();
  socket.resume();
  expect((await closed).length).toBeLessThan(24 * MiB);
});

test("a reader that leaves aborts the request", async () => {
  const { promise: hold, resolve: release } = Promise.withResolvers();
  const { post, contexts } = await chatSite({ hold });
  const response = await post(STREAM);
  const aborted = once(contexts[0].signal, "abort");
  await response.body.cancel();
  await aborted;
  release();
  expect(contexts).toHaveLength(1);
});
