import { once } from "node:events";
import { mkdirSync, rmSync, symlinkSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { json } from "@shimmy/protocol/internal";
import { temporaryFolder } from "@shimmy/tooling/testing";
import { findTransport } from "@shimmy/transports";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { recordEvents } from "../../test/record-events.ts";
import { startPool } from "../index.ts";
import { hasProc } from "../process/proc.ts";
import { acceptedSocketsAt, listenersAt } from "../process/sockets.ts";
import { AddressLock } from "./address-lock.ts";

vi.mock("../process/sockets.ts", { spy: true });
afterEach(() => void vi.resetAllMocks());

/** Replies to one call with `name`, and then closes the connection. */
const replyOnce = (name) => (socket) =>
  socket
    .on("error", () => {})
    .once("data", (data) => socket.end(JSON.stringify({ id: JSON.parse(data).id, result: name })));

/** Defines `serve(host, extra)`, which listens at the worker's address. `host` replaces that address's host. */
const PRELUDE = `
  const { EVAL_RPC_IPC_ENDPOINT: path, EVAL_RPC_TCP_ADDRESS: address } = process.env;
  const port = Number(address?.split(":").at(-1));
  const serve = (host = "127.0.0.1", extra) =>
    net.createServer((${replyOnce})("worker")).listen(path ? { path } : { host, port, ...extra });`;

async function listen(server, options) {
  await once(server.listen(options), "listening");
  onTestFinished(() => void server.close());
  return server;
}

async function freeAddress(transport) {
  if (transport === "ipc") return join(temporaryFolder(), "s");
  return findTransport("tcp").create({ address: "127.0.0.1:0" }).anotherAddress();
}

async function startFunction(transport, address, source, { wrapper = [], onEvent = () => {} } = {}) {
  const { events, emit } = recordEvents();
  const [command, ...args] = [...wrapper, process.execPath, "-e", `${PRELUDE}\n${source}`];
  const pool = await startPool({
    program: { command, args, env: {} },
    transport,
    address,
    onEvent: (event) => [emit(event), onEvent(event)],
  });
  onTestFinished(pool.close);
  async function call() {
    const session = pool.openSession({ requestId: "1", signal: new AbortController().signal });
    const { bytes } = await session.call("eval", json`{}`).finally(() => session.close());
    return JSON.parse(Buffer.from(bytes).toString()).result;
  }
  const replacements = () => events.flatMap(({ type, cause }) => (type === "worker-replaced" ? cause : []));
  return { call, replacements };
}

describe.skipIf(!hasProc)("a worker's own listener is accepted", () => {
  const shellThatStays = ["/bin/sh", "-c", '"$@"; exit', "sh"];
  const listenAgain =
    "const again = () => serve().once('connection', function () { this.close(again); }); again()";
  test.each([
    ["ipc", "behind a wrapper", "serve()", shellThatStays],
    ["tcp", "behind a wrapper", "serve()", shellThatStays],
    ["tcp", "on an IPv6 socket", "serve('::ffff:127.0.0.1')", []],
    ["ipc", "that is made again for each connection", listenAgain, []],
    ["tcp", "that is made again for each connection", listenAgain, []],
  ])("on %s, %s", async (transport, _, source, wrapper) => {
    const { call, replacements } = await startFunction(transport, await freeAddress(transport), source, {
      wrapper,
    });
    expect([await call(), await call(), await call()]).toEqual(["worker", "worker", "worker"]);
    expect(replacements()).toEqual([]);
  });

  test("if another program listens on the same port of another host", async () => {
    const other = await listen(createServer(replyOnce("other")), { host: "127.0.0.2", port: 0 });
    const { call, replacements } = await startFunction("tcp", `127.0.0.1:${other.address().port}`, "serve()");
    expect(await call()).toBe("worker");
    expect(replacements()).toEqual([]);
  });

  test("if another program still has a socket whose file was deleted", async () => {
    const path = await freeAddress("ipc");
    await listen(createServer(replyOnce("other")), { path });
    rmSync(path);
    const { call, replacements } = await startFunction("ipc", path, "serve()");
    expect(await call()).toBe("worker");
    expect(replacements()).toEqual([]);
  });
});

test.skipIf(!hasProc)("a program that joins the worker's port with SO_REUSEPORT is not called", async () => {
  const address = await freeAddress("tcp");
  const { call } = await startFunction("tcp", address, "serve(undefined, { reusePort: true })");
  await call();
  const port = Number(address.split(":")[1]);
  await listen(createServer(replyOnce("other")), { host: "127.0.0.1", port, reusePort: true });
  // A call fails if it was sent just as the old connection closed, and could not be sent again.
  for (let count = 0; count < 20; count++) expect(await call().catch(call)).toBe("worker");
});

test.skipIf(process.platform === "win32")(
  "a replaced socket file is refused even without /proc",
  async () => {
    for (const mock of [listenersAt, acceptedSocketsAt]) mock.mockReturnValue([]);
    const path = await freeAddress("ipc");
    const { call, replacements } = await startFunction("ipc", path, "serve()");
    await call();
    await call();
    expect(replacements()).toEqual([]);
    rmSync(path);
    await listen(createServer(replyOnce("other")), { path });
    expect(await call().catch(call)).toBe("worker");
  },
);

test.skipIf(!hasProc)("a daemon that listens only while the worker runs is accepted", async () => {
  const path = await freeAddress("ipc");
  const daemon = createServer(replyOnce("daemon"));
  onTestFinished(() => void daemon.close());
  // Like `docker run`, the worker tells the daemon when to start and when to stop.
  const source = `
    process.on("SIGTERM", () => console.log("stop"));
    console.log("start");
    setInterval(() => fs.existsSync(path + ".stopped") && (fs.rmSync(path + ".stopped", { recursive: true }), process.exit()), 5);`;
  const onEvent = ({ line }) => {
    if (line === "start") daemon.listen(path);
    if (line === "stop") daemon.close(() => mkdirSync(`${path}.stopped`));
  };
  const { call, replacements } = await startFunction("ipc", path, source, { onEvent });
  expect([await call(), await call()]).toEqual(["daemon", "daemon"]);
  expect(replacements()).toEqual(["failed_start", "failed_start"]);
});

test.skipIf(process.platform === "win32")(
  "an address has one lock, however its path is written",
  async () => {
    const folder = temporaryFolder();
    symlinkSync(folder, join(folder, "link"));
    const locks = ["s", "link/s", "other"].map((name) => new AddressLock({ path: join(folder, name) }));
    onTestFinished(() => {
      for (const lock of locks) lock.release();
    });
    const [first, alias, other] = locks;
    expect([await first.acquire(), await alias.acquire(), await other.acquire()]).toEqual([
      true,
      false,
      true,
    ]);
    first.release();
    expect(await alias.acquire()).toBe(true);
  },
);
