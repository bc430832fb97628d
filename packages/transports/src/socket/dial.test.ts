import { once } from "node:events";
import { setDefaultCACertificates } from "node:tls";
import { expect, test } from "vitest";
import { closedAtEnd, echo, NO_DEADLINE, preview, startPeer } from "../../test/peers.ts";
import { connectionsOf } from "../../test/servers.ts";

test.each(["https", "wss"])("%s refuses an untrusted certificate, and says so", async (variant) => {
  const { link, server, calls } = await startPeer(variant);
  setDefaultCACertificates([]);
  const deadline = new AbortController();
  // A second attempt shows that the first has failed.
  server.on("connection", () => connectionsOf(server).length === 2 && deadline.abort());
  await expect(link.ready(deadline.signal)).rejects.toThrow("SELF_SIGNED_CERT");
  expect(calls).toEqual([]);
});

test.each(["https", "wss"])("closing ends a %s handshake that is never answered", async (variant) => {
  const { link, server } = await startPeer(variant);
  server.removeListener("connection", server.listeners("connection")[0]);
  const ready = link.ready(NO_DEADLINE);
  const [socket] = await once(server, "connection");
  await once(socket, "data");
  link.close();
  await expect(ready).rejects.toThrow("did not accept a connection");
  await once(socket, "close");
});

test.each([
  ["http", "a%40b:c%3Ad", "a@b:c:d"],
  ["http", "a:100%", "a:100%"],
  ["ws", "a:b", "a:b"],
])("%s keeps a URL's path and query, and sends %s as credentials", async (variant, written, meant) => {
  const { transport, address, calls } = await startPeer(variant, echo);
  const link = closedAtEnd(transport.link(`${address.replace("//", `//${written}@`)}/rpc?v=1`));
  await link.ready(NO_DEADLINE);
  await preview(link);
  expect(calls[0].request).toMatchObject({
    url: "/rpc?v=1",
    headers: { authorization: `Basic ${btoa(meant)}` },
  });
});

test("ws sends a call as text", async () => {
  const { link, calls } = await startPeer("ws");
  await link.ready(NO_DEADLINE);
  await preview(link);
  expect(calls[0].isBinary).toBe(false);
});
