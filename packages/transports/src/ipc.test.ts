import { existsSync, linkSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { dirname } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { LIMIT, socketPath, startPeer } from "../test/peers.ts";
import { stop } from "../test/servers.ts";
import { createTransport } from "./ipc.ts";

describe.skipIf(process.platform === "win32")("socket files", () => {
  test("further addresses are new paths beside the first", async () => {
    const transport = createTransport({ ...LIMIT, address: "/run/f/s" });
    const paths = [transport.address, await transport.anotherAddress(), await transport.anotherAddress()];
    expect(new Set(paths).size).toBe(3);
    expect(new Set(paths.map(dirname))).toEqual(new Set(["/run/f"]));
  });

  test("a further address fits the shortest limit on a socket's path", async () => {
    const transport = createTransport({ ...LIMIT, address: `/${"é".repeat(50)}` });
    expect(Buffer.byteLength(await transport.anotherAddress())).toBeLessThanOrEqual(103);
  });

  test("tidying removes a socket file only once its listener has gone", async () => {
    const { transport, address, server } = await startPeer("ipc");
    // Node removes the name that it listened on, so a second name plays the one left behind.
    const left = `${address}.left`;
    linkSync(address, left);
    await transport.tidy(address);
    expect(existsSync(address)).toBe(true);
    await stop(server);
    await transport.tidy(left);
    expect(existsSync(left)).toBe(false);
  });

  test("tidying ignores a missing path, and leaves an ordinary file", async () => {
    const address = socketPath();
    const transport = createTransport({ ...LIMIT, address });
    await transport.tidy(address);
    writeFileSync(address, "");
    await transport.tidy(address);
    expect(existsSync(address)).toBe(true);
  });

  // Other systems refuse such a connection as if nothing listened.
  test.runIf(process.platform === "linux")("a listener whose backlog is full counts as one", async () => {
    const address = socketPath();
    const server = createServer((socket) => socket.destroy()).listen({ path: address, backlog: 1 });
    onTestFinished(() => void server.close());
    for (let count = 0; count < 4; count++) connect(address).on("error", () => {});
    expect(await createTransport({ ...LIMIT, address }).answers(address)).toBe(true);
  });
});
