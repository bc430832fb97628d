import { once } from "node:events";
import { describe, expect, test } from "vitest";
import {
  echo,
  NO_DEADLINE,
  preview,
  readyPeer,
  replyTo,
  SOCKET_VARIANTS,
  STREAM_VARIANTS,
  startPeer,
} from "../../test/peers.ts";
import { connectionsOf, listen, stop } from "../../test/servers.ts";

/** Stops a peer's server, and returns functions to start it again at the same address. */
async function pause(server) {
  const address = server.address();
  await stop(server);
  return () => listen(server, address.port ?? address);
}

describe.each(SOCKET_VARIANTS)("%s", (variant) => {
  test("a link becomes ready when the function starts to listen", async () => {
    const { link, server } = await startPeer(variant);
    const resume = await pause(server);
    const ready = link.ready(NO_DEADLINE);
    await resume();
    await ready;
    expect(await preview(link)).toBe("1");
  });

  test.each(["a deadline", "a past deadline", "closing"])("%s ends the wait for a listener", async (end) => {
    const { link, server } = await startPeer(variant);
    await pause(server);
    const deadline = new AbortController();
    if (end === "a past deadline") deadline.abort();
    const ready = link.ready(deadline.signal);
    if (end === "closing") link.close();
    else deadline.abort();
    await expect(ready).rejects.toThrow("did not accept a connection");
    expect(link.broken).toBe(true);
  });

  test.each([
    ["is resent after exactly one reply", "echo hangUp echo", "ok ok"],
    ["is resent on each such connection", "echo hangUp echo hangUp echo", "ok ok ok"],
    ["is resent only once", "echo hangUp hangUp echo", "ok hung-up ok"],
    ["is not resent after no reply", "hangUp echo", "hung-up ok"],
    ["is not resent after two replies", "echo echo hangUp echo", "ok ok hung-up ok"],
    ["is not resent once its reply has begun", "echo breakOff echo", "ok hung-up ok"],
  ])("a call whose connection closes %s", async (_, script, expected) => {
    const steps = script.split(" ");
    const { link, calls } = await readyPeer(variant, (call, index) => (call[steps[index]] ?? echo)(call));
    for (const outcome of expected.split(" ")) {
      expect(await preview(link, '"ok"').then(JSON.parse, (error) => error.kind)).toBe(outcome);
    }
    expect(calls).toHaveLength(steps.length);
  });

  test("a function that hangs up after every reply answers every call", async () => {
    const { link } = await readyPeer(variant, async (call) => {
      await echo(call);
      call.hangUp();
    });
    for (let count = 0; count < 10; count++) expect(await preview(link, `${count}`)).toBe(`${count}`);
  });

  test("a connection that closed while idle is replaced", async () => {
    const { link, server, calls } = await readyPeer(variant);
    await preview(link);
    await preview(link);
    await once((calls[0].request?.socket ?? connectionsOf(server)[0]).end(), "close");
    expect(await preview(link)).toBe("1");
    expect(connectionsOf(server)).toHaveLength(2);
  });
});

test("a link that cannot connect again is broken", async () => {
  const { link, server } = await readyPeer("ipc", (call) => call.hangUp());
  await expect(preview(link)).rejects.toMatchObject({ kind: "hung-up" });
  expect(link.broken).toBe(false);
  await pause(server);
  await expect(preview(link)).rejects.toMatchObject({ kind: "not-sent" });
  expect(link.broken).toBe(true);
});

test("a call is never passed on as unsent once the function has died of it", async () => {
  const { link, server } = await readyPeer("ipc", (call, index) => (index === 0 ? echo(call) : stop(server)));
  await preview(link);
  await expect(preview(link)).rejects.toMatchObject({ kind: "hung-up" });
});

describe.each([...STREAM_VARIANTS, "ws"])("%s", (variant) => {
  test.each([0, 300_000])(
    'an "id":null error with %d bytes of data fails one call, at once',
    async (size) => {
      const error = `{"id":null,"error":{"code":-32700,"message":"Parse error","data":"${"x".repeat(size)}"}}`;
      const { link, server } = await readyPeer(variant, (call, index) => {
        if (index > 0) return echo(call);
        for (let piece = 0; piece < 3; piece++) call.send(error);
      });
      await expect(preview(link)).rejects.toMatchObject({ code: "FUNCTION_ERROR", message: "Parse error" });
      expect(await preview(link)).toBe("1");
      expect(connectionsOf(server)).toHaveLength(2);
    },
  );

  test("notifications, echoes and replies to other calls are ignored", async () => {
    const { link } = await readyPeer(variant, ({ id, text, send }) => {
      const others = ['{"method":"log"}', text, replyTo(id - 1, "0"), `{"id":${id - 1},"error":"no"}`];
      for (const message of [...others, replyTo(id, "2")]) send(message);
    });
    expect([await preview(link), await preview(link)]).toEqual(["2", "2"]);
  });

  test("text that is not JSON fails the call and breaks the link", async () => {
    const { link } = await readyPeer(variant, ({ send }) => send("Traceback"));
    await expect(preview(link)).rejects.toMatchObject({ code: "INVALID_RESULT" });
    expect(link.broken).toBe(true);
  });
});
