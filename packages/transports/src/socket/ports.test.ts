import { expect, test } from "vitest";
import { BASE_OPTIONS, startFakeFunction } from "../../test/fake-function.ts";
import { stop } from "../../test/servers.ts";
import { findTransport } from "../index.ts";
import { parseAddress } from "./ports.ts";

// A server that listens on every interface (an empty host, 0.0.0.0 or ::) is reached on loopback.
test.each([
  ["localhost:81", "localhost", 81, false],
  [":81", "127.0.0.1", 81, false],
  ["0.0.0.0:81", "127.0.0.1", 81, false],
  ["[::]:81", "::1", 81, false],
  ["http://localhost/a:1", "localhost", 80, false],
  ["HTTPS://u:p@[::1]?a", "::1", 443, true],
  ["wss://localhost:81/a@b", "localhost", 81, true],
])("parses %s as host %s, port %d and secure=%s", (address, host, port, secure) => {
  expect(parseAddress(address)).toEqual({ host, port, secure });
});

test.each([
  ["ipc", "EVAL_RPC_IPC_ENDPOINT"],
  ["tcp", "EVAL_RPC_TCP_ADDRESS"],
  ["http", "EVAL_RPC_HTTP_URL"],
  ["ws", "EVAL_RPC_WS_URL"],
])(
  "%s uses the address variable %s, and `answers` detects a listener without sending a call",
  async (name, variable) => {
    const { transport, address, server, calls } = await startFakeFunction(name);
    expect(transport).toMatchObject({ kind: "socket", variable, address });
    expect(await transport.answers(address)).toBe(true);
    expect(await transport.answers(await transport.anotherAddress())).toBe(false);
    await stop(server);
    expect(await transport.answers(address)).toBe(false);
    expect(calls).toEqual([]);
  },
);

// The operating system chooses the new port, so the test replaces that number with "PORT".
test.each([
  ["tcp", "127.0.0.1:1", "127.0.0.1:PORT"],
  ["http", "http://127.0.0.1:1", "http://127.0.0.1:PORT"],
  ["http", "https://u:p@127.0.0.1/rpc?v=1", "https://u:p@127.0.0.1:PORT/rpc?v=1"],
  ["ws", "ws://127.0.0.1:1/", "ws://127.0.0.1:PORT/"],
])("on %s, `anotherAddress` changes only the port of %s", async (name, address, expected) => {
  const transport = findTransport(name).create({ ...BASE_OPTIONS, address });
  expect((await transport.anotherAddress()).replace(/:\d{4,5}/, ":PORT")).toBe(expected);
});
