import { once } from "node:events";
import { expect, test } from "vitest";
import { echo, preview, readyPeer, replyTo } from "../test/peers.ts";
import { connectionsOf } from "../test/servers.ts";

const LARGE = `"${"x".repeat(1_000_000)}"`;

/** A server that writes `response` for its first call and closes, and then behaves normally. */
const misbehavingOnce = (response) =>
  readyPeer("http", (call, index) => (index === 0 ? call.request.socket.end(response) : echo(call)));

test("calls are POSTs with a Content-Length, on the one connection that made the link ready", async () => {
  const { link, calls, server } = await readyPeer("http");
  await preview(link);
  await preview(link, LARGE);
  for (const { request, text } of calls) {
    expect(request).toMatchObject({
      method: "POST",
      headers: { "content-length": `${text.length}`, "content-type": "application/json" },
    });
  }
  expect(connectionsOf(server)).toHaveLength(1);
});

test.each([
  [
    "says so",
    (body) => `HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: ${body.length}\r\n\r\n${body}`,
  ],
  ["does not say so", (body) => `HTTP/1.1 200 OK\r\nContent-Length: ${body.length}\r\n\r\n${body}`],
  ["gives no length", (body) => `HTTP/1.0 200 OK\r\n\r\n${body}`],
  ["adds a line end", (body) => `HTTP/1.0 200 OK\r\nContent-Length: ${body.length}\r\n\r\n${body}\r\n`],
  [
    "sends chunks",
    (body) =>
      `HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n${body.length.toString(16)}\r\n${body}\r\n0\r\n\r\n`,
  ],
])("a server that closes after each reply and %s answers every call", async (_, wrap) => {
  const { link } = await readyPeer("http", (call) =>
    echo({ ...call, send: (body) => call.request.socket.end(wrap(body)) }),
  );
  for (const value of ["1", "2", LARGE, "3"]) expect((await preview(link, value)) === value).toBe(true);
});

test.each([
  ["HTTP/1.1 502 Bad Gateway\r\nContent-Length: 6\r\n\r\n<html>", "INVALID_RESULT", "has HTTP status 502"],
  ["HTTP/1.0 302 Found\r\nLocation: /other\r\n\r\n", "INVALID_RESULT", "has HTTP status 302"],
  ['HTTP/1.0 500 Oops\r\n\r\n{"error":{"message":"no"}}', "FUNCTION_ERROR", "no"],
  ['HTTP/1.0 200 OK\r\n\r\n{"id":null,"error":{"message":"no"}}', "FUNCTION_ERROR", "no"],
  ["HTTP/1.0 204 No Content\r\n\r\n", "INVALID_RESULT", "it is empty"],
  [`HTTP/1.0 200 OK\r\n\r\n${replyTo(1)}`, "INVALID_RESULT", "has the id of another call"],
  [`${replyTo(1)}\n`, "INVALID_RESULT", "is not valid HTTP"],
])("the response %j fails that call alone", async (response, code, message) => {
  const { link } = await misbehavingOnce(response);
  await expect(preview(link)).rejects.toMatchObject({ code, message: expect.stringContaining(message) });
  expect(await preview(link)).toBe("1");
});

test.each([
  "HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\n{",
  "HTTP/1.0 200 OK\r\nContent-Length: 99\r\n\r\n{",
  "HTTP/1.1 200 OK\r\nConnection: close\r\nTransfer-Encoding: chunked\r\n\r\n1\r\n{\r\n",
  "HTTP/1.0 200 OK\r\nServer: x\r\n",
])("a response that ends early, as %j, is a hang-up", async (response) => {
  const { link } = await misbehavingOnce(response);
  await expect(preview(link)).rejects.toMatchObject({ kind: "hung-up" });
  expect(await preview(link)).toBe("1");
});

test("an error page does not upset the count of replies that allows a resend", async () => {
  const { link, calls } = await readyPeer("http", (call, index) => {
    if (index === 1) call.response.statusCode = 502;
    return index < 2 ? echo(call) : call.hangUp();
  });
  await preview(link);
  await expect(preview(link)).rejects.toThrow("has HTTP status 502");
  await expect(preview(link)).rejects.toMatchObject({ kind: "hung-up" });
  expect(calls).toHaveLength(3);
});

test.each([0, 2])("what a server says unasked after %d calls is not the next call's reply", async (count) => {
  const { link, server } = await readyPeer("http");
  if (connectionsOf(server).length === 0) await once(server, "connection");
  for (let call = 0; call < count; call++) await preview(link);
  const [socket] = connectionsOf(server);
  socket.write("HTTP/1.1 408 Request Timeout\r\nContent-Length: 0\r\n\r\n");
  await new Promise((resolve) => socket.once("close", resolve));
  expect(await preview(link)).toBe("1");
});

test("a body that never ends is cut off at the size limit", async () => {
  const { link } = await readyPeer("http", ({ response }) => response.write(LARGE), { maxReplyBytes: 1000 });
  await expect(preview(link)).rejects.toThrow("too large");
});
