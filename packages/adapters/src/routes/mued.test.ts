// Tests of streaming progress from `/chat`, a route of the µEd API. They cover what the black-box tests in
// apps/shimtest cannot: short timeouts, HTTP/2 and the context that is passed to `openSession`.
import { once } from "node:events";
import { connect } from "node:http2";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { connectTo, postHeaders } from "../../test/http1-client.ts";
import { MiB, SILENT_LOG } from "../../test/test-server.ts";
import { createCommandHandler, createRouter, startHttpServer } from "../index.ts";

const BODY = '{"messages":[{"role":"USER","content":""}]}';
/** Streaming needs this version of the API. */
const STREAM_HEADERS = { accept: "text/event-stream", "x-api-version": "0.1.1-dev" };

/**
 * Starts a server whose function replies with `content`, once the promise `callBlocker` has resolved.
 * `contexts` collects the request context of each call.
 */
async function startChatServer({ content = "", progress = {}, stallTimeoutMs = 600_000, callBlocker } = {}) {
  const contexts = [];
  const openSession = (context) => ({
    async call() {
      contexts.push(context);
      await callBlocker;
      return { bytes: Buffer.from(JSON.stringify({ result: { output: { role: "ASSISTANT", content } } })) };
    },
    close() {},
  });
  const routes = createRouter({
    commandHandler: createCommandHandler({ openSession }),
    isReady: () => true,
    log: SILENT_LOG,
    progress,
  });
  const timeouts = { idle: 600_000, body: 600_000, stall: stallTimeoutMs };
  const server = await startHttpServer({
    routes,
    host: "127.0.0.1",
    port: 0,
    maxBodyBytes: MiB,
    h2c: true,
    timeouts,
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
])("with Accept: %s, progress is collected and streamed: %s", async (accept, isStreamed) => {
  const { post, contexts } = await startChatServer();
  const httpResponse = await post({ ...STREAM_HEADERS, accept });
  await httpResponse.text();
  expect([
    httpResponse.headers.get("content-type") === "text/event-stream",
    "progress" in contexts[0],
  ]).toEqual([isStreamed, isStreamed]);
});

test("progress is streamed over HTTP/2", async () => {
  const session = connect((await startChatServer()).url);
  onTestFinished(() => session.destroy());
  expect(
    await text(session.request({ ":method": "POST", ":path": "/chat", ...STREAM_HEADERS }).end(BODY)),
  ).toContain("event: completed");
});

test("a client that stops reading is disconnected, and does not block close()", async () => {
  const server = await startChatServer({ content: "x".repeat(24 * MiB), stallTimeoutMs: 200 });
  const headers = Object.entries({ ...STREAM_HEADERS, "content-length": BODY.length }).map((pair) =>
    pair.join(": "),
  );
  const { socket, closed } = await connectTo(server, postHeaders(...headers).replace("/", "/chat") + BODY);
  await once(socket, "data");
  socket.pause();
  await server.close();
  socket.resume();
  expect((await closed).length).toBeLessThan(24 * MiB);
});

test("a client that disconnects aborts the request", async () => {
  const { promise: callBlocker, resolve: release } = Promise.withResolvers();
  const { post, contexts } = await startChatServer({ callBlocker });
  const httpResponse = await post(STREAM_HEADERS);
  const aborted = once(contexts[0].signal, "abort");
  await httpResponse.body.cancel();
  await aborted;
  release();
  expect(contexts).toHaveLength(1);
});
