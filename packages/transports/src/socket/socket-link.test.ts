// A link is shimmy's connection to one evaluation function. By default, `callPreview` sends the response "1",
// and the fake function echoes it. A variant names a transport, optionally with its framing or with TLS.
import { once } from "node:events";
import { describe, expect, test } from "vitest";
import {
  callPreview,
  connectToFakeFunction,
  echo,
  NO_DEADLINE,
  replyTo,
  SOCKET_VARIANTS,
  STREAM_VARIANTS,
  startFakeFunction,
} from "../../test/fake-function.ts";
import { connectionsOf, listen, stop } from "../../test/servers.ts";

/** Stops a server, and returns a function that starts it again at the same address. */
async function pause(server) {
  const address = server.address();
  await stop(server);
  return () => listen(server, address.port ?? address);
}

describe.each(SOCKET_VARIANTS)("%s", (variant) => {
  test("a link becomes ready when the function starts to listen", async () => {
    const { link, server } = await startFakeFunction(variant);
    const resume = await pause(server);
    const ready = link.ready(NO_DEADLINE);
    await resume();
    await ready;
    expect(await callPreview(link)).toBe("1");
  });

  test.each(["the deadline", "an already expired deadline", "closing the link"])(
    "%s makes `ready` stop waiting for a listener",
    async (cause) => {
      const { link, server } = await startFakeFunction(variant);
      await pause(server);
      const deadline = new AbortController();
      if (cause === "an already expired deadline") deadline.abort();
      const ready = link.ready(deadline.signal);
      if (cause === "closing the link") link.close();
      else deadline.abort();
      await expect(ready).rejects.toThrow("did not accept a connection");
      expect(link.broken).toBe(true);
    },
  );

  // Some functions close the connection after every reply, so a call is resent if its connection closes after
  // exactly one reply. The second column is the function's action for each call received, including resends.
  // The third column is the caller's outcome for each call: "ok", or a LinkError of the kind "hung-up".
  test.each([
    ["is resent if the connection has carried exactly one reply", "echo disconnect echo", "ok ok"],
    [
      "is resent each time that a connection closes after one reply",
      "echo disconnect echo disconnect echo",
      "ok ok ok",
    ],
    ["is resent only once", "echo disconnect disconnect echo", "ok hung-up ok"],
    ["is not resent if the connection has carried no reply", "disconnect echo", "hung-up ok"],
    [
      "is not resent if the connection has carried two replies",
      "echo echo disconnect echo",
      "ok ok hung-up ok",
    ],
    ["is not resent if part of its reply has arrived", "echo disconnectMidReply echo", "ok hung-up ok"],
  ])("a call whose connection closes %s", async (_, script, expected) => {
    const steps = script.split(" ");
    const { link, calls } = await connectToFakeFunction(variant, (call, index) =>
      (call[steps[index]] ?? echo)(call),
    );
    for (const outcome of expected.split(" ")) {
      expect(await callPreview(link, '"ok"').then(JSON.parse, (error) => error.kind)).toBe(outcome);
    }
    expect(calls).toHaveLength(steps.length);
  });

  test("every call succeeds with a function that disconnects after each reply", async () => {
    const { link } = await connectToFakeFunction(variant, async (call) => {
      await echo(call);
      call.disconnect();
    });
    for (let count = 0; count < 10; count++) expect(await callPreview(link, `${count}`)).toBe(`${count}`);
  });

  test("a connection that closed while idle is replaced", async () => {
    const { link, server, calls } = await connectToFakeFunction(variant);
    // After only one reply, the resend that is tested above could hide a failure to notice the close.
    await callPreview(link);
    await callPreview(link);
    await once((calls[0].request?.socket ?? connectionsOf(server)[0]).end(), "close");
    expect(await callPreview(link)).toBe("1");
    expect(connectionsOf(server)).toHaveLength(2);
  });
});

test("a link is marked as broken if it cannot reconnect", async () => {
  const { link, server } = await connectToFakeFunction("ipc", (call) => call.disconnect());
  await expect(callPreview(link)).rejects.toMatchObject({ kind: "hung-up" });
  expect(link.broken).toBe(false);
  await pause(server);
  await expect(callPreview(link)).rejects.toMatchObject({ kind: "not-sent" });
  expect(link.broken).toBe(true);
});

// The caller may retry a "not-sent" call on another worker, and this call could crash that worker too.
test("a call that crashed the function is not reported as not-sent when its resend cannot connect", async () => {
  const { link, server } = await connectToFakeFunction("ipc", (call, index) =>
    index === 0 ? echo(call) : stop(server),
  );
  await callPreview(link);
  await expect(callPreview(link)).rejects.toMatchObject({ kind: "hung-up" });
});

describe.each([...STREAM_VARIANTS, "ws"])("%s", (variant) => {
  // reply-matcher.ts takes a shortcut for messages over LARGE_MESSAGE_BYTES. The larger size tests that path.
  test.each([0, 300_000])(
    'repeated "id":null errors with %d bytes of data fail only the pending call',
    async (size) => {
      const error = `{"id":null,"error":{"code":-32700,"message":"Parse error","data":"${"x".repeat(size)}"}}`;
      const { link, server } = await connectToFakeFunction(variant, (call, index) => {
        if (index > 0) return echo(call);
        // A function that reads a long call in pieces sends one parse error for each piece.
        for (let piece = 0; piece < 3; piece++) call.send(error);
      });
      await expect(callPreview(link)).rejects.toMatchObject({
        code: "FUNCTION_ERROR",
        message: "Parse error",
      });
      // The next call uses a new connection, so the leftover errors cannot be mistaken for its reply.
      expect(await callPreview(link)).toBe("1");
      expect(connectionsOf(server)).toHaveLength(2);
    },
  );

  test("notifications, echoes of the call, and replies to other calls are ignored", async () => {
    const { link } = await connectToFakeFunction(variant, ({ id, text, send }) => {
      const others = ['{"method":"log"}', text, replyTo(id - 1, "0"), `{"id":${id - 1},"error":"no"}`];
      for (const message of [...others, replyTo(id, "2")]) send(message);
    });
    expect([await callPreview(link), await callPreview(link)]).toEqual(["2", "2"]);
  });

  test("text that is not JSON fails the call and breaks the link", async () => {
    const { link } = await connectToFakeFunction(variant, ({ send }) => send("Traceback"));
    await expect(callPreview(link)).rejects.toMatchObject({ code: "INVALID_RESULT" });
    expect(link.broken).toBe(true);
  });
});
