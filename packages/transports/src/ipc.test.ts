import { existsSync, linkSync, symlinkSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { dirname } from "node:path";
import { json } from "@shimmy/protocol/internal";
import { describe, expect, onTestFinished, test } from "vitest";
import { BASE_OPTIONS, socketPath, startFakeFunction } from "../test/fake-function.ts";
import { stop } from "../test/servers.ts";
import { createTransport } from "./ipc.ts";

describe.skipIf(process.platform === "win32")("socket files", () => {
  test("`anotherAddress` returns new paths in the folder of the configured path", async () => {
    const transport = createTransport({ ...BASE_OPTIONS, address: "/run/f/s" });
    const paths = [transport.address, await transport.anotherAddress(), await transport.anotherAddress()];
    expect(new Set(paths).size).toBe(3);
    expect(new Set(paths.map(dirname))).toEqual(new Set(["/run/f"]));
  });

  test("`anotherAddress` stays within the 103 bytes that macOS allows for a socket path", async () => {
    // This path has only 51 characters, but 101 bytes, so adding a suffix would exceed the limit.
    const transport = createTransport({ ...BASE_OPTIONS, address: `/${"é".repeat(50)}` });
    expect(Buffer.byteLength(await transport.anotherAddress())).toBeLessThanOrEqual(103);
  });

  test("`tidy` removes a socket file only if nothing is listening on it", async () => {
    const { transport, address, server } = await startFakeFunction("ipc");
    // Node removes its socket file when the server closes. A hard link to that file remains, so the link
    // imitates the socket file that a crashed process leaves behind.
    const stalePath = `${address}.stale`;
    linkSync(address, stalePath);
    await transport.tidy(address);
    expect(existsSync(address)).toBe(true);
    await stop(server);
    await transport.tidy(stalePath);
    expect(existsSync(stalePath)).toBe(false);
  });

  test("`tidy` ignores a missing path, and does not remove a regular file", async () => {
    const address = socketPath();
    const transport = createTransport({ ...BASE_OPTIONS, address });
    await transport.tidy(address);
    writeFileSync(address, "");
    await transport.tidy(address);
    expect(existsSync(address)).toBe(true);
  });

  // `refusesLinks` is the deprecated name of `refusesSymlinks`.
  test.runIf(process.platform === "linux").each(["refusesSymlinks", "refusesLinks"])(
    "with the option %s, a symbolic link to a socket is not followed",
    async (option) => {
      const { address } = await startFakeFunction("ipc");
      const symlink = `${address}.symlink`;
      symlinkSync(address, symlink);
      const call = (options) => {
        const connection = createTransport({ ...BASE_OPTIONS, ...options }).link(symlink);
        onTestFinished(() => connection.close());
        return connection.call("preview", json`{"response":1,"params":{}}`);
      };
      await expect(call({})).resolves.toHaveProperty("bytes");
      await expect(call({ [option]: true })).rejects.toMatchObject({ kind: "not-sent" });
    },
  );

  // On other systems, a full backlog gives the same error as a socket with no listener.
  test.runIf(process.platform === "linux")("`answers` detects a listener whose backlog is full", async () => {
    const address = socketPath();
    const server = createServer((socket) => socket.destroy()).listen({ path: address, backlog: 1 });
    onTestFinished(() => void server.close());
    // These connections fill the backlog, because the server accepts nothing until the event loop runs.
    for (let count = 0; count < 4; count++) connect(address).on("error", () => {});
    expect(await createTransport({ ...BASE_OPTIONS, address }).answers(address)).toBe(true);
  });
});
