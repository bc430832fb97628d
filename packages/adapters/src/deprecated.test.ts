import { ShimmyError } from "@shimmy/protocol";
import { chunksToString, json } from "@shimmy/protocol/internal";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { connectTo, HEALTH_REQUEST, sendOnce } from "../test/http1-client.ts";
import { SILENT_LOG } from "../test/test-server.ts";
import { commandRunner, createRoutes, startServer, startSidecar } from "./index.ts";

const CONTEXT = { requestId: "original", signal: new AbortController().signal };
const CHAT_BODY = '{"messages":[{"role":"USER","content":"Hello"}]}';
/** The headers that ask for a stream. Streaming needs this version of the µEd API. */
const STREAM_HEADERS = { accept: "text/event-stream", "x-api-version": "0.1.1-dev" };
const chatResult = (content) => json`{"output":{"role":"ASSISTANT","content":${content}}}`;

/** Creates a `RunCommand`. Its stub evaluation function replies with the `requestId` of the context. */
function createRunner() {
  const openSession = vi.fn(({ requestId }) => ({
    call: async () => ({ bytes: Buffer.concat(json`{"result":${chatResult(requestId)}}`) }),
    close() {},
  }));
  return { runner: commandRunner(openSession), openSession };
}

/** Posts to `/chat` and asks for a stream. Resolves to the status, the content type and the whole body. */
async function postChat(runCommand, { body = CHAT_BODY, deadline } = {}) {
  const routes = createRoutes({ runCommand, isReady: () => true, log: SILENT_LOG });
  const routerResponse = await routes({
    method: "POST",
    path: "/chat",
    header: (name) => STREAM_HEADERS[name],
    readBody: async () => Buffer.from(body),
    signal: CONTEXT.signal,
    deadline,
    canStream: true,
  });
  const chunks = await Array.fromAsync(routerResponse.stream ?? [routerResponse.body]);
  return {
    status: routerResponse.status,
    type: routerResponse.headers["Content-Type"],
    text: chunksToString(chunks.flat()),
  };
}

describe("commandRunner", () => {
  test("merges the fields that onValid returns into the context", async () => {
    const onValid = async ({ command }) => ({ requestId: `changed for ${command}` });
    const result = await createRunner().runner("chat", { bytes: Buffer.from(CHAT_BODY) }, CONTEXT, onValid);
    expect(chunksToString(result)).toContain("changed for chat");
  });

  test.each([
    ["is invalid", "{}", CONTEXT],
    ["has timed out", CHAT_BODY, { ...CONTEXT, deadline: AbortSignal.abort() }],
  ])("does not call onValid for a request that %s", async (_, body, context) => {
    const onValid = vi.fn();
    await expect(
      createRunner().runner("chat", { bytes: Buffer.from(body) }, context, onValid),
    ).rejects.toThrow();
    expect(onValid).not.toHaveBeenCalled();
  });
});

describe("createRoutes", () => {
  test("streams progress when runCommand wraps commandRunner, and keeps the wrapper's changes to the context", async () => {
    const { runner, openSession } = createRunner();
    const { type, text } = await postChat((kind, body, context, onValid) =>
      runner(kind, body, { ...context, requestId: "wrapped" }, onValid),
    );
    expect(type).toBe("text/event-stream");
    expect(text).toMatch(/event: completed.*wrapped/s);
    expect(openSession.mock.calls[0][0].progress).toBeDefined();
  });

  test("responds to an invalid request with a 400 in JSON, instead of starting a stream", async () => {
    expect(await postChat(createRunner().runner, { body: "{}" })).toMatchObject({
      status: 400,
      type: "application/json",
    });
  });

  test("sends a `failed` event in the stream if runCommand throws after calling onValid", async () => {
    const { status, text } = await postChat(async (command, _body, _context, onValid) => {
      await onValid({ command, payload: json`{}`, cases: [] });
      throw new ShimmyError("TIMEOUT", "late");
    });
    expect([status, text]).toEqual([200, expect.stringContaining("event: failed")]);
  });

  test("sends plain JSON instead of a stream if runCommand never calls onValid", async () => {
    expect(await postChat(async () => chatResult("cached"))).toEqual({
      status: 200,
      type: "application/json",
      text: expect.stringContaining("cached"),
    });
  });

  test("does not leave runCommand waiting when onValid is called after the deadline", async () => {
    const deadline = new AbortController();
    const [responded, resumed] = [Promise.withResolvers(), Promise.withResolvers()];
    const runCommand = async (command, _body, _context, onValid) => {
      deadline.abort(new ShimmyError("TIMEOUT", "late"));
      await responded.promise;
      resumed.resolve(await onValid({ command, payload: json`{}`, cases: [] }));
      return chatResult("too late");
    };
    expect((await postChat(runCommand, { deadline: deadline.signal })).status).toBe(504);
    responded.resolve();
    // `onValid` resolves, with no changes to the context.
    expect(await resumed.promise).toEqual({});
  });
});

test("startServer supports the old names `patience` for `timeouts` and `discourage` for `disableKeepAlive`", async () => {
  const routes = createRoutes({ runCommand: createRunner().runner, isReady: () => true, log: SILENT_LOG });
  const patience = { idle: 200, stall: 600_000, body: 600_000 };
  const server = await startServer({ routes, host: "127.0.0.1", port: 0, maxBodyBytes: 1, patience });
  onTestFinished(server.close);
  // The default idle timeout is longer than this test may run, so the connection closes only if `patience` is
  // used.
  expect(await (await connectTo(server, HEALTH_REQUEST)).closed).toContain("200 OK");
  server.discourage();
  expect((await sendOnce(server, HEALTH_REQUEST)).headers.connection).toBe("close");
});

test("startSidecar supports the old name `openOutlet` for `openEndpoint`, and accepts progress events", async () => {
  const maxBodyBytes = 100;
  const { openOutlet, close } = await startSidecar(maxBodyBytes);
  onTestFinished(close);
  const outlet = openOutlet();
  await outlet.begin({ starting() {}, report: () => "accepted" });
  expect((await fetch(outlet.url, { method: "POST", body: '{"message":"m"}' })).status).toBe(202);
});
