// An evaluation function on stdio frames its messages either with `Content-Length` headers or with newlines.
// A handshake is one of these framings, with or without a ping. After each failed start, the transport tries
// the next handshake, until a worker replies. These tests act as the workers. A "link" is the transport's
// connection to one worker.
import { once } from "node:events";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { json } from "@shimmy/protocol/internal";
import { afterEach, expect, test, vi } from "vitest";
import { createMessageConnection } from "vscode-jsonrpc/node";
import { frame } from "../test/chunks.ts";
import { BASE_OPTIONS, callPreview, createPipeLink, NO_DEADLINE, replyTo } from "../test/fake-function.ts";
import { createTransport } from "./stdio.ts";

const PING =
  '{"jsonrpc":"2.0","id":ID,"method":"shimmy/ping","params":[{"response":"","answer":"","params":{}}]}';
const CALL = '{"jsonrpc":"2.0","id":ID,"method":"preview","params":[{"response":1}]}';
const ANY_ID = /\d{10}/;

/** Call ids are random ten-digit numbers, so messages are compared with their ids replaced by zeros. */
const withZeroId = (text) => text.replace("ID", "0".repeat(10));
// `frame` adds a `Content-Length` header. Until a reply confirms the framing, the body ends in a newline, so
// that a function that reads lines can also reply.
const HEADER_PING = frame(`${withZeroId(PING)}\n`);
const LINE_PING = `${withZeroId(PING)}\n`;

// This spy lets a test skip a `sleep` in the transport, and check the requested duration.
vi.mock("node:timers/promises", { spy: true });
afterEach(() => void vi.useRealTimers());

/**
 * Starts a fake worker. `readStdin` returns what the worker has received since the last read, with the call's
 * id replaced by zeros. The real id is saved in `lastCallId`. `log` returns the output that was not a reply.
 */
function startWorker(transport, deadline = NO_DEADLINE) {
  const pipes = createPipeLink(transport);
  const ready = pipes.link.ready(deadline);
  // This prevents an unhandled rejection in tests that await `ready` late or never.
  ready.catch(() => {});
  const worker = {
    ...pipes,
    ready,
    lastCallId: 0,
    readStdin: () =>
      String(pipes.stdin.read() ?? "").replace(ANY_ID, (id) => {
        worker.lastCallId = Number(id);
        return "0".repeat(10);
      }),
    exit: () => once(pipes.stdout.end(), "close"),
  };
  return worker;
}

/** Starts `count` workers in turn, each of which exits without replying. Returns what each one received. */
async function failStarts(transport, count) {
  const received = [];
  while (received.length < count) {
    const worker = startWorker(transport);
    received.push(worker.readStdin());
    await worker.exit();
    await expect(worker.ready).rejects.toThrow();
  }
  return received;
}

// Each list shows what successive workers receive. A worker that is not pinged receives nothing ("").
test.each([
  ["auto", [HEADER_PING, LINE_PING, "", HEADER_PING]],
  ["header", [HEADER_PING, "", HEADER_PING]],
  ["line", [LINE_PING, "", LINE_PING]],
])(
  "with %s framing, each failed start moves on to the next handshake, in a cycle",
  async (framing, expected) => {
    expect(await failStarts(createTransport({ ...BASE_OPTIONS, framing }), expected.length)).toEqual(
      expected,
    );
  },
);

test("two workers that fail with the same handshake advance the cycle only once", async () => {
  const transport = createTransport(BASE_OPTIONS);
  await Promise.all([startWorker(transport).exit(), startWorker(transport).exit()]);
  expect(await failStarts(transport, 1)).toEqual([LINE_PING]);
});

test.each([
  [0, "header", frame],
  [0, "line", (text) => `${text}\n`],
  [1, "header", frame],
  [1, "line", (text) => `${text}\n`],
])(
  "after %d failed starts, a reply in %s framing confirms that framing for all later workers",
  async (failures, _, addFraming) => {
    const transport = createTransport(BASE_OPTIONS);
    await failStarts(transport, failures);
    const worker = startWorker(transport);
    worker.readStdin();
    worker.stdout.write(addFraming(replyTo(worker.lastCallId)));
    await worker.ready;
    const call = callPreview(worker.link);
    expect(worker.readStdin()).toBe(addFraming(withZeroId(CALL)));
    await worker.exit();
    await expect(call).rejects.toMatchObject({ kind: "hung-up" });
    expect(await failStarts(transport, 3)).toEqual(Array(3).fill(addFraming(withZeroId(PING))));
  },
);

// A worker that crashes on the ping does so as soon as it has started and reads stdin. Its lifetime is
// therefore an estimate of the start-up time.
test("an unpinged worker is ready once it has run 1 s longer than the pinged worker did", async () => {
  vi.useFakeTimers({ toFake: ["performance"] });
  const transport = createTransport({ ...BASE_OPTIONS, framing: "header" });
  const pinged = startWorker(transport);
  vi.advanceTimersByTime(600);
  await pinged.exit();

  vi.mocked(sleep).mockResolvedValueOnce(undefined);
  const worker = startWorker(transport);
  await worker.ready;
  expect(vi.mocked(sleep).mock.lastCall[0]).toBe(1600);

  const call = callPreview(worker.link);
  expect(worker.readStdin()).toContain(withZeroId(CALL));
  worker.stdout.write(frame(replyTo(worker.lastCallId)));
  expect(await call).toBe("1");
  // The reply has confirmed this handshake, so later workers are not pinged either.
  expect(await failStarts(transport, 2)).toEqual(["", ""]);
});

test("a worker that ignores a header-framed ping is ready at the deadline, and its late reply is logged", async () => {
  const deadline = new AbortController();
  const worker = startWorker(createTransport(BASE_OPTIONS), deadline.signal);
  worker.readStdin();
  const lateReply = frame(replyTo(worker.lastCallId, '"late"'));
  deadline.abort();
  await worker.ready;
  const call = callPreview(worker.link);
  worker.readStdin();
  worker.stdout.write(lateReply + frame(replyTo(worker.lastCallId, "2")));
  expect([await call, worker.log()]).toEqual(["2", lateReply]);
});

// This worker may be waiting for a header, in which case it would never answer a call either.
test("a worker fails to start if a line-framed ping is unanswered and the deadline has passed", async () => {
  const transport = createTransport(BASE_OPTIONS);
  await failStarts(transport, 1);
  await expect(startWorker(transport, AbortSignal.abort()).ready).rejects.toThrow("did not answer a ping");
});

test.each([
  ["ignores them", () => "", ""],
  ["replies to them with a parse error", () => '{"id":null,"error":{"code":-32700}}\n', ""],
  ["prints them", (line) => `cannot read ${line}\n\n`, ""],
  // Unlike the row above, this function prints nothing for the blank line that it receives. Its output (the
  // header, then a blank line) looks like the start of a framed reply. The padding makes the real reply
  // longer than the printed `Content-Length`.
  ["prints them, and then sends a long reply", (line) => line && `cannot read ${line}\n\n`, " ".repeat(200)],
])(
  "a line-based function works on its first start if it receives header lines and %s",
  async (_, outputForNonJson, padding) => {
    const { link, stdin, stdout } = createPipeLink(createTransport(BASE_OPTIONS));
    createInterface({ input: stdin }).on("line", (line) => {
      const output = line.startsWith("{")
        ? `${replyTo(JSON.parse(line).id, `${padding}2`)}\n`
        : outputForNonJson(line);
      setImmediate(() => stdout.write(output));
    });
    await link.ready(NO_DEADLINE);
    expect([await callPreview(link), await callPreview(link)]).toEqual(["2", "2"]);
  },
);

test("calls a vscode-jsonrpc server, and logs whatever else the server prints", async () => {
  const { link, stdin, stdout, log } = createPipeLink(createTransport(BASE_OPTIONS));
  const server = createMessageConnection(stdin, stdout);
  const printed = 'hello{"id":null,"error":{"code":-32700}}';
  server.onRequest("preview", ({ response }) => {
    stdout.write(printed);
    return { preview: response };
  });
  server.listen();
  await link.ready(NO_DEADLINE);
  expect(await callPreview(link, '"é"')).toBe('"é"');
  await once(stdout.end("bye"), "close");
  expect(log()).toBe(`${printed}bye`);
  server.dispose();
});

// "flat" is an older format than JSON-RPC, with the request's fields at the top level of the message.
test("the flat format uses line framing with no ping, and accepts a last reply with no newline", async () => {
  const worker = startWorker(createTransport({ ...BASE_OPTIONS, messageFormat: "flat" }));
  await worker.ready;
  const call = callPreview(worker.link);
  expect(worker.readStdin()).toBe(withZeroId('{"$id":ID,"command":"preview","response":1}\n'));
  worker.stdout.end(`{"$id":${worker.lastCallId},"command":"preview","result":{"preview":2}}`);
  expect(await call).toBe("2");
});

test("a call to a worker whose stdin has closed is not sent", async () => {
  const { link, stdin } = createPipeLink(createTransport(BASE_OPTIONS));
  stdin.destroy();
  expect(link.broken).toBe(true);
  await expect(link.call("healthcheck", json`{}`)).rejects.toMatchObject({ kind: "not-sent" });
});

test.each([
  ["header", frame],
  ["line", (reply) => `${reply}\n`],
])(
  "a %s-framed reply to the ping is not logged if it arrives after the link was closed",
  async (framing, addFraming) => {
    const worker = startWorker(createTransport({ ...BASE_OPTIONS, framing }));
    worker.readStdin();
    worker.link.close();
    await expect(worker.ready).rejects.toThrow();
    worker.stdout.write(`before\n${addFraming(replyTo(worker.lastCallId))}after\n{"unfinished`);
    await worker.exit();
    expect(worker.log()).toBe('before\nafter\n{"unfinished');
  },
);
