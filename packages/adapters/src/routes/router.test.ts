import { ShimmyError } from "@shimmy/protocol";
import { chunksToString, json } from "@shimmy/protocol/internal";
import * as fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { SILENT_LOG } from "../../test/test-server.ts";
import { createRouter } from "./router.ts";

const UUID = /^[0-9a-f-]{36}$/;

/**
 * Sends one request to a router whose command handler is a stub. If `error` is given, the stub's `execute`
 * rejects with that error. `options` are passed to `createRouter`. Returns the HTTP response and the mocks.
 */
async function send({ method = "POST", path = "/", headers = {}, signal, deadline, error, ...options } = {}) {
  const validate = vi.fn(async (command) => ({ command, payload: json`{}`, cases: [] }));
  const execute = vi.fn(async () => (error ? Promise.reject(error) : json`{"is_correct":true}`));
  const readBody = vi.fn(async () => Buffer.from("{}"));
  const routes = createRouter({
    commandHandler: { validate, execute },
    isReady: () => true,
    log: SILENT_LOG,
    ...options,
  });
  signal ??= new AbortController().signal;
  const routerResponse = await routes({
    method,
    path,
    header: (name) => headers[name],
    readBody,
    signal,
    deadline,
  });
  return {
    ...routerResponse,
    body: JSON.parse(chunksToString(routerResponse.body)),
    validate,
    execute,
    readBody,
  };
}

test("authKey is trimmed, and is rejected if it is only white space", async () => {
  expect((await send({ authKey: "key\n", headers: { "api-key": "key" } })).status).toBe(200);
  await expect(send({ authKey: " " })).rejects.toThrow("only white space");
});

describe("paths", () => {
  // A route matches the end of the path, ignoring the query string and a trailing slash.
  test.each(["/health", "/health/", "/prod/compareSets/health", "/health?a=/b", "/a/ready/?x?y"])(
    "%s is routed to /health or /ready, and needs no API key",
    async (path) => {
      const { status, body } = await send({ method: "GET", path, authKey: "key" });
      expect([status, body]).toEqual([200, { status: "ok" }]);
    },
  );

  test.each(["/", "", "/eval", "/myhealth", "/health/x", "/healthy", "/already", "/?next=/health"])(
    "%j matches no other route, so it runs the eval command",
    async (path) => {
      expect((await send({ path })).body).toEqual({ command: "eval", result: { is_correct: true } });
    },
  );

  // If routing took quadratic time, these paths would make the test time out.
  test.each(["/", "?", "/?", "/health"])(
    "a path that repeats %j two million times is routed",
    async (part) => {
      expect((await send({ path: `${part.repeat(2_000_000)}x` })).status).toBe(200);
    },
  );

  test.each([
    ["GET", "/", "POST"],
    ["PUT", "/eval", "POST"],
    ["POST", "/health", "GET, HEAD"],
    ["DELETE", "/ready", "GET, HEAD"],
  ])("%s %s gets a 405 with Allow: %s", async (method, path, allowed) => {
    const { status, headers, body } = await send({ method, path });
    expect([status, headers.Allow, body.error.code]).toEqual([405, allowed, "METHOD_NOT_ALLOWED"]);
  });

  test("when the function is not ready, /ready returns 503 and /health still returns 200", async () => {
    const probe = async (path) => (await send({ method: "GET", path, isReady: () => false })).status;
    expect([await probe("/ready"), await probe("/health")]).toEqual([503, 200]);
  });
});

describe("commands", () => {
  test.each([
    ["", "eval", 1],
    ["Preview", "preview", 1],
    ["HEALTHCHECK", "healthcheck", 0],
  ])("the command header %j runs %s, and the body is read %i times", async (command, name, readCount) => {
    const { body, validate, readBody } = await send({ headers: { command } });
    expect([body.command, validate.mock.calls[0][0]]).toEqual([name, name]);
    expect(readBody).toHaveBeenCalledTimes(readCount);
  });

  test.each([
    [{ command: "mark" }, 400, "eval, preview, healthcheck"],
    [{ "content-encoding": "gzip" }, 415, '"gzip"'],
    [{ "content-encoding": "identity, BR" }, 415, "br"],
  ])(
    "a request with the headers %j gets a %i before its body is read",
    async (headers, expectedStatus, messagePart) => {
      const { status, body, readBody } = await send({ headers });
      expect([status, body.error.message]).toEqual([expectedStatus, expect.stringContaining(messagePart)]);
      expect(readBody).not.toHaveBeenCalled();
    },
  );

  test.each([
    [{}, undefined],
    [{ "content-encoding": " Identity" }, undefined],
    [{ "content-type": "application/x-www-form-urlencoded" }, undefined],
    [{ "content-type": "application/json;charset=utf-16" }, "utf-16"],
    [{ "content-type": 'text/plain; a=b; CharSet = "ISO-8859-1"; c=d' }, "ISO-8859-1"],
    [{ "content-type": "application/json; charset=" }, undefined],
  ])("with %j the body's charset is %s", async (headers, charset) => {
    expect((await send({ headers })).validate.mock.calls[0][1].charset).toBe(charset);
  });
});

test("a request whose deadline has passed is not executed", async () => {
  const { status, execute } = await send({ deadline: AbortSignal.abort(new ShimmyError("TIMEOUT", "late")) });
  expect(status).toBe(504);
  expect(execute).not.toHaveBeenCalled();
});

describe("the API key", () => {
  test.each([
    ["s3cret", { "api-key": "s3cret" }],
    ["s3cret", { authorization: "Bearer s3cret" }],
    ["s3cret", { authorization: "bEARER   s3cret" }],
    ["s3cret", { "api-key": "stale", authorization: "Bearer s3cret" }],
    ["s3cret", { "api-key": "s3cret", authorization: "Bearer gateway-token" }],
    // Node's HTTP server decodes a header's bytes as Latin-1. Another server may decode them as UTF-8.
    ["clé 鍵", { "api-key": Buffer.from("clé 鍵").toString("latin1") }],
    ["clé 鍵", { "api-key": "clé 鍵" }],
    ["clé", { "api-key": Buffer.from("clé").toString("latin1") }],
    ["clé", { "api-key": "clé" }],
    // An empty key turns authentication off.
    ["", { "api-key": "not-needed" }],
  ])("with the key %j, the headers %j are accepted", async (authKey, headers) => {
    expect((await send({ authKey, headers })).status).toBe(200);
  });

  test.each([
    {},
    { "api-key": "" },
    { "api-key": "s3cre" },
    { "api-key": "s3crets" },
    { "api-key": "S3CRET" },
    // This is U+0173 followed by "3cret". Encoding it as Latin-1 would keep only the low byte of U+0173,
    // which is "s", and so give the right key.
    { "api-key": "\u01733cret" },
    { authorization: "s3cret" },
    { authorization: "Basic s3cret" },
    // These requests have no key. The key is checked before the command is.
    { command: "healthcheck" },
    { command: "unknown" },
  ])("a request with the headers %j gets a 401 before its body is read", async (headers) => {
    const reply = await send({ authKey: "s3cret", headers });
    expect(reply).toMatchObject({ status: 401, headers: { "WWW-Authenticate": "Bearer" } });
    expect(reply.readBody).not.toHaveBeenCalled();
    expect(reply.validate).not.toHaveBeenCalled();
    expect(reply.execute).not.toHaveBeenCalled();
  });
});

describe("X-Request-Id", () => {
  test("an ID of up to 128 printable ASCII characters is echoed, and passed to the command handler", () =>
    fc.assert(
      fc.asyncProperty(fc.string({ minLength: 1, maxLength: 128, size: "max" }), async (id) => {
        const { headers, execute } = await send({ headers: { "x-request-id": id } });
        expect([headers["X-Request-Id"], execute.mock.calls[0][1].requestId]).toEqual([id, id]);
      }),
    ));

  test.each([undefined, "", "a\r\nb: c", "a\n", "\x1b[2J", "é", "x".repeat(129)])(
    "the missing or invalid ID %j is replaced with a UUID, even in an error response",
    async (id) => {
      const { headers } = await send({ method: "PUT", headers: { "x-request-id": id } });
      expect(headers["X-Request-Id"]).toMatch(UUID);
    },
  );
});

describe("errors", () => {
  test.each([
    ["INVALID_HTTP", 400],
    ["INVALID_COMMAND", 400],
    ["INVALID_JSON", 400],
    ["UNAUTHORIZED", 401],
    ["METHOD_NOT_ALLOWED", 405],
    ["TOO_LARGE", 413],
    ["UNSUPPORTED_ENCODING", 415],
    ["INVALID_REQUEST", 422],
    ["FUNCTION_ERROR", 500],
    ["INVALID_RESULT", 500],
    ["FUNCTION_CRASHED", 500],
    ["OVERLOADED", 503],
    ["UNAVAILABLE", 503],
    ["TIMEOUT", 504],
  ])("%s gets status %i and a JSON body, with Retry-After only on a 503", async (code, expected) => {
    const { status, headers, body } = await send({ error: new ShimmyError(code, "why") });
    expect([status, body]).toEqual([expected, { error: { message: "why", code } }]);
    expect(headers["Content-Type"]).toBe("application/json");
    expect(headers["Retry-After"]).toBe(expected === 503 ? "1" : undefined);
  });

  test("an internal error's text goes to the log, and not to the client", async () => {
    const err = new Error("the answer is 42");
    const log = { ...SILENT_LOG, error: vi.fn() };
    const { status, headers, body } = await send({ error: err, log });
    expect([status, body.error.code]).toEqual([500, "INTERNAL_ERROR"]);
    expect(JSON.stringify(body)).not.toContain("42");
    expect(log.error.mock.calls).toEqual([[{ request_id: headers["X-Request-Id"], err }, "internal error"]]);
  });

  test("a client that disconnects is not logged as an error", async () => {
    const signal = AbortSignal.abort();
    const log = { ...SILENT_LOG, error: vi.fn() };
    await send({ error: signal.reason, signal, log });
    expect(log.error).not.toHaveBeenCalled();
  });
});
