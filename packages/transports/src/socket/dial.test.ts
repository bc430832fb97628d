// Tests how the http and ws transports open a connection: TLS, and the parts of the URL. A `link` is
// shimmy's connection to a function.
import { once } from "node:events";
import { setDefaultCACertificates } from "node:tls";
import { expect, test } from "vitest";
import {
  callPreview,
  closeAfterTest,
  echo,
  NO_DEADLINE,
  startFakeFunction,
} from "../../test/fake-function.ts";
import { connectionsOf } from "../../test/servers.ts";

test.each(["https", "wss"])(
  "%s rejects an untrusted certificate, and names the TLS error",
  async (variant) => {
    const { link, server, calls } = await startFakeFunction(variant);
    // `startFakeFunction` made the server's self-signed certificate trusted, so undo that.
    setDefaultCACertificates([]);
    const deadline = new AbortController();
    // `ready` retries until the deadline. A second connection shows that the first has failed, so stop there.
    server.on("connection", () => connectionsOf(server).length === 2 && deadline.abort());
    await expect(link.ready(deadline.signal)).rejects.toThrow("SELF_SIGNED_CERT");
    expect(calls).toEqual([]);
  },
);

test.each(["https", "wss"])("closing the link aborts a stalled TLS handshake on %s", async (variant) => {
  const { link, server } = await startFakeFunction(variant);
  // The first listener is Node's own, which performs the server's side of the TLS handshake. Without that
  // listener, the handshake stalls.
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
  // A "%" that does not start a valid escape is sent unchanged.
  ["http", "a:100%", "a:100%"],
  ["ws", "a:b", "a:b"],
])(
  "%s keeps a URL's path and query, and sends its credentials %s as Basic authentication",
  async (variant, credentials, decodedCredentials) => {
    const { transport, address, calls } = await startFakeFunction(variant, echo);
    const link = closeAfterTest(transport.link(`${address.replace("//", `//${credentials}@`)}/rpc?v=1`));
    await link.ready(NO_DEADLINE);
    await callPreview(link);
    expect(calls[0].request).toMatchObject({
      url: "/rpc?v=1",
      headers: { authorization: `Basic ${btoa(decodedCredentials)}` },
    });
  },
);

test("ws sends a call as a text message, not a binary one", async () => {
  const { link, calls } = await startFakeFunction("ws");
  await link.ready(NO_DEADLINE);
  await callPreview(link);
  expect(calls[0].isBinary).toBe(false);
});
