import { once } from "node:events";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { json } from "@shimmy/protocol/internal";
import { afterEach, expect, test, vi } from "vitest";
import { createMessageConnection } from "vscode-jsonrpc/node";
import { frame } from "../test/chunks.ts";
import { LIMIT, NO_DEADLINE, pipesTo, preview, replyTo } from "../test/peers.ts";
import { createTransport } from "./stdio.ts";

const PING =
  '{"jsonrpc":"2.0","id":ID,"method":"shimmy/ping","params":[{"response":"","answer":"","params":{}}]}';
const CALL = '{"jsonrpc":"2.0","id":ID,"method":"preview","params":[{"response":1}]}';
const ANY_ID = /\d{10}/;

const withId = (text) => text.replace("ID", "0".repeat(10));
const HEADER_PING = frame(`${withId(PING)}\n`);
const LINE_PING = `${withId(PING)}\n`;

vi.mock("node:timers/promises", { spy: true });
afterEach(() => void vi.useRealTimers());

/** Starts a worker that the test plays by hand. `sent` takes what it has got, with the id as zeros. */
function start(transport, deadline = NO_DEADLINE) {
  const pipes = pipesTo(transport);
  const ready = pipes.link.ready(deadline);
  ready.catch(() => {});
  const worker = {
    ...pipes,
    ready,
    id: 0,
    sent: () =>
      String(pipes.stdin.read() ?? "").replace(ANY_ID, (id) => {
        worker.id = Number(id);
        return "0".repeat(10);
      }),
    die: () => once(pipes.stdout.end(), "close"),
  };
  return worker;
}

/** What each of several workers is sent before it dies. */
async function failStarts(transport, count) {
  const sent = [];
  while (sent.length < count) {
    const worker = start(transport);
    sent.push(worker.sent());
    await worker.die();
    await expect(worker.ready).rejects.toThrow();
  }
  return sent;
}

test.each([
  ["auto", [HEADER_PING, LINE_PING, "", HEADER_PING]],
  ["header", [HEADER_PING, "", HEADER_PING]],
  ["line", [LINE_PING, "", LINE_PING]],
])("with %s framing, failed starts go round the handshakes", async (framing, expected) => {
  expect(await failStarts(createTransport({ ...LIMIT, framing }), expected.length)).toEqual(expected);
});

test("workers that fail on the same handshake move on by only one", async () => {
  const transport = createTransport(LIMIT);
  await Promise.all([start(transport).die(), start(transport).die()]);
  expect(await failStarts(transport, 1)).toEqual([LINE_PING]);
});

test.each([
  [0, "header", frame],
  [0, "line", (text) => `${text}\n`],
  [1, "header", frame],
  [1, "line", (text) => `${text}\n`],
])("after %d failed starts, a reply in %s framing settles it for good", async (failures, _, wrap) => {
  const transport = createTransport(LIMIT);
  await failStarts(transport, failures);
  const worker = start(transport);
  worker.sent();
  worker.stdout.write(wrap(replyTo(worker.id)));
  await worker.ready;
  const call = preview(worker.link);
  expect(worker.sent()).toBe(wrap(withId(CALL)));
  await worker.die();
  await expect(call).rejects.toMatchObject({ kind: "hung-up" });
  expect(await failStarts(transport, 3)).toEqual(Array(3).fill(wrap(withId(PING))));
});

test("a function that dies of pings is called without one, once it has outlived the last by 1 s", async () => {
  vi.useFakeTimers({ toFake: ["performance"] });
  const transport = createTransport({ ...LIMIT, framing: "header" });
  const pinged = start(transport);
  vi.advanceTimersByTime(600);
  await pinged.die();

  vi.mocked(sleep).mockResolvedValueOnce(undefined);
  const worker = start(transport);
  await worker.ready;
  expect(vi.mocked(sleep).mock.lastCall[0]).toBe(1600);

  const call = preview(worker.link);
  expect(worker.sent()).toContain(withId(CALL));
  worker.stdout.write(frame(replyTo(worker.id)));
  expect(await call).toBe("1");
  expect(await failStarts(transport, 2)).toEqual(["", ""]);
});

test("silence at a header ping means ready, and the ping's late reply is only log output", async () => {
  const deadline = new AbortController();
  const worker = start(createTransport(LIMIT), deadline.signal);
  worker.sent();
  const late = frame(replyTo(worker.id, '"late"'));
  deadline.abort();
  await worker.ready;
  const call = preview(worker.link);
  worker.sent();
  worker.stdout.write(late + frame(replyTo(worker.id, "2")));
  expect([await call, worker.log()]).toEqual(["2", late]);
});

test("silence at a line ping is a failed start, even if the deadline had passed before it", async () => {
  const transport = createTransport(LIMIT);
  await failStarts(transport, 1);
  await expect(start(transport, AbortSignal.abort()).ready).rejects.toThrow("did not answer a ping");
});

test.each([
  ["ignores", () => "", ""],
  ["reports", () => '{"id":null,"error":{"code":-32700}}\n', ""],
  ["prints", (line) => `cannot read ${line}\n\n`, ""],
  ["prints, before a long reply,", (line) => line && `cannot read ${line}\n\n`, " ".repeat(200)],
])("a function that reads lines and %s those that are not JSON works at once", async (_, complain, pad) => {
  const { link, stdin, stdout } = pipesTo(createTransport(LIMIT));
  createInterface({ input: stdin }).on("line", (line) => {
    const output = line.startsWith("{") ? `${replyTo(JSON.parse(line).id, `${pad}2`)}\n` : complain(line);
    setImmediate(() => stdout.write(output));
  });
  await link.ready(NO_DEADLINE);
  expect([await preview(link), await preview(link)]).toEqual(["2", "2"]);
});

test("a vscode-jsonrpc server works, and what it prints is log output", async () => {
  const { link, stdin, stdout, log } = pipesTo(createTransport(LIMIT));
  const server = createMessageConnection(stdin, stdout);
  const printed = 'hello{"id":null,"error":{"code":-32700}}';
  server.onRequest("preview", ({ response }) => {
    stdout.write(printed);
    return { preview: response };
  });
  server.listen();
  await link.ready(NO_DEADLINE);
  expect(await preview(link, '"é"')).toBe('"é"');
  await once(stdout.end("bye"), "close");
  expect(log()).toBe(`${printed}bye`);
  server.dispose();
});

test("flat messages go one a line with no ping, and a last line needs no newline", async () => {
  const worker = start(createTransport({ ...LIMIT, messageFormat: "flat" }));
  await worker.ready;
  const call = preview(worker.link);
  expect(worker.sent()).toBe(withId('{"$id":ID,"command":"preview","response":1}\n'));
  worker.stdout.end(`{"$id":${worker.id},"command":"preview","result":{"preview":2}}`);
  expect(await call).toBe("2");
});

test("a call to a worker whose stdin has closed is not sent", async () => {
  const { link, stdin } = pipesTo(createTransport(LIMIT));
  stdin.destroy();
  expect(link.broken).toBe(true);
  await expect(link.call("healthcheck", json`{}`)).rejects.toMatchObject({ kind: "not-sent" });
});

test.each([
  ["header", frame],
  ["line", (reply) => `${reply}\n`],
])(
  "a %s reply to the ping is not logged if it arrives after the link was closed",
  async (framing, framed) => {
    const worker = start(createTransport({ ...LIMIT, framing }));
    worker.sent();
    worker.link.close();
    await expect(worker.ready).rejects.toThrow();
    worker.stdout.write(`before\n${framed(replyTo(worker.id))}after\n{"unfinished`);
    await worker.die();
    expect(worker.log()).toBe('before\nafter\n{"unfinished');
  },
);
