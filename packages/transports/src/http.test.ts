import { once } from "node:events";
import { expect, test } from "vitest";
import { callPreview, connectToFakeFunction, echo, replyTo } from "../test/fake-function.ts";
import { connectionsOf } from "../test/servers.ts";

const LARGE_STRING = `"${"x".repeat(1_000_000)}"`;

/**
 * Connects to a server that answers the first call with `rawResponse` and then closes that connection. The
 * server handles later calls normally.
 */
const connectWithFirstResponse = (rawResponse) =>
  connectToFakeFunction("http", (call, index) =>
    index === 0 ? call.request.socket.end(rawResponse) : echo(call),
  );

test("sends calls as POST requests with a Content-Length, reusing the connection that `link.ready()` opened", async () => {
  const { link, calls, server } = await connectToFakeFunction("http");
  await callPreview(link);
  await callPreview(link, LARGE_STRING);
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
    "sends Connection: close",
    (body) => `HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: ${body.length}\r\n\r\n${body}`,
  ],
  ["omits Connection: close", (body) => `HTTP/1.1 200 OK\r\nContent-Length: ${body.length}\r\n\r\n${body}`],
  ["omits Content-Length", (body) => `HTTP/1.0 200 OK\r\n\r\n${body}`],
  [
    "adds CRLF after the body",
    (body) => `HTTP/1.0 200 OK\r\nContent-Length: ${body.length}\r\n\r\n${body}\r\n`,
  ],
  [
    "uses chunked encoding",
    (body) =>
      `HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n${body.length.toString(16)}\r\n${body}\r\n0\r\n\r\n`,
  ],
])(
  "every call succeeds with a server that closes the connection after each reply and %s",
  async (_, toHttpResponse) => {
    const { link } = await connectToFakeFunction("http", (call) =>
      echo({ ...call, send: (body) => call.request.socket.end(toHttpResponse(body)) }),
    );
    // Comparing with `===` keeps the large string out of the failure message.
    for (const value of ["1", "2", LARGE_STRING, "3"])
      expect((await callPreview(link, value)) === value).toBe(true);
  },
);

// Each row has the raw HTTP response, the expected error code, and part of the expected error message.
test.each([
  ["HTTP/1.1 502 Bad Gateway\r\nContent-Length: 6\r\n\r\n<html>", "INVALID_RESULT", "has HTTP status 502"],
  ["HTTP/1.0 302 Found\r\nLocation: /other\r\n\r\n", "INVALID_RESULT", "has HTTP status 302"],
  ['HTTP/1.0 500 Oops\r\n\r\n{"error":{"message":"no"}}', "FUNCTION_ERROR", "no"],
  ['HTTP/1.0 200 OK\r\n\r\n{"id":null,"error":{"message":"no"}}', "FUNCTION_ERROR", "no"],
  ["HTTP/1.0 204 No Content\r\n\r\n", "INVALID_RESULT", "it is empty"],
  [`HTTP/1.0 200 OK\r\n\r\n${replyTo(1)}`, "INVALID_RESULT", "has the id of another call"],
  [`${replyTo(1)}\n`, "INVALID_RESULT", "is not valid HTTP"],
])("the HTTP response %j fails the call, and the next call succeeds", async (response, code, message) => {
  const { link } = await connectWithFirstResponse(response);
  await expect(callPreview(link)).rejects.toMatchObject({ code, message: expect.stringContaining(message) });
  expect(await callPreview(link)).toBe("1");
});

test.each([
  "HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\n{",
  "HTTP/1.0 200 OK\r\nContent-Length: 99\r\n\r\n{",
  "HTTP/1.1 200 OK\r\nConnection: close\r\nTransfer-Encoding: chunked\r\n\r\n1\r\n{\r\n",
  "HTTP/1.0 200 OK\r\nServer: x\r\n",
])("the truncated HTTP response %j is reported as a closed connection", async (response) => {
  const { link } = await connectWithFirstResponse(response);
  await expect(callPreview(link)).rejects.toMatchObject({ kind: "hung-up" });
  expect(await callPreview(link)).toBe("1");
});

// Some servers close every connection after one HTTP response, so the link resends a call if the connection
// closes at that point. This server sends two HTTP responses: a valid reply and then an HTTP error. It is
// therefore not such a server, and the third call must not be resent.
test("does not resend a call whose connection closes after one reply and one HTTP error", async () => {
  const { link, calls } = await connectToFakeFunction("http", (call, index) => {
    if (index === 1) call.response.statusCode = 502;
    return index < 2 ? echo(call) : call.disconnect();
  });
  await callPreview(link);
  await expect(callPreview(link)).rejects.toThrow("has HTTP status 502");
  await expect(callPreview(link)).rejects.toMatchObject({ kind: "hung-up" });
  expect(calls).toHaveLength(3);
});

test.each([0, 2])(
  "an unsolicited HTTP response after %d calls is not taken as the next call's reply",
  async (count) => {
    const { link, server } = await connectToFakeFunction("http");
    if (connectionsOf(server).length === 0) await once(server, "connection");
    for (let call = 0; call < count; call++) await callPreview(link);
    const [socket] = connectionsOf(server);
    socket.write("HTTP/1.1 408 Request Timeout\r\nContent-Length: 0\r\n\r\n");
    // The link closes the connection when the unsolicited response arrives.
    await new Promise((resolve) => socket.once("close", resolve));
    expect(await callPreview(link)).toBe("1");
  },
);

test("rejects a reply that exceeds the size limit, without waiting for the reply to end", async () => {
  const { link } = await connectToFakeFunction("http", ({ response }) => response.write(LARGE_STRING), {
    maxReplyBytes: 1000,
  });
  await expect(callPreview(link)).rejects.toThrow("too large");
});
