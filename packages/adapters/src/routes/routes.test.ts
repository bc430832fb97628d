import { json, ShimmyError, stringify } from "@shimmy/protocol";
import * as fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { SILENT } from "../../test/site.ts";
import { createRoutes } from "./routes.ts";

const UUID = /^[0-9a-f-]{36}$/;

async function ask({ method = "POST", path = "/", headers = {}, signal, ...options } = {}) {
  const runCommand = vi.fn(async () => json`{"is_correct":true}`);
  const readBody = vi.fn(async () => Buffer.from("{}"));
  const routes = createRoutes({ runCommand, isReady: () => true, log: SILENT, ...options });
  signal ??= new AbortController().signal;
  const response = await routes({ method, path, header: (name) => headers[name], readBody, signal });
  return { ...response, body: JSON.parse(stringify(response.body)), runCommand, readBody };
}

const failingWith = (error) => ({ runCommand: () => Promise.reject(error) });

test("a key is trimmed, and may not be only white space", async () => {
  expect((await ask({ authKey: "key\n", headers: { "api-key": "key" } })).status).toBe(200);
  await expect(ask({ authKey: " " })).rejects.toThrow("only white space");
});

describe("paths", () => {
  test.each(["/health", "/health/", "/prod/compareSets/health", "/health?a=/b", "/a/ready/?x?y"])(
    "%s is a probe, and needs no key",
    async (path) => {
      const { status, body } = await ask({ method: "GET", path, authKey: "key" });
      expect([status, body]).toEqual([200, { status: "ok" }]);
    },
  );

  test.each(["/", "", "/eval", "/myhealth", "/health/x", "/healthy", "/already", "/?next=/health"])(
    "%j runs a command",
    async (path) => {
      expect((await ask({ path })).body).toEqual({ command: "eval", result: { is_correct: true } });
    },
  );

  // Matching in quadratic time would take hours over these.
  test.each(["/", "?", "/?", "/health"])("a path of millions of %j is matched", async (part) => {
    expect((await ask({ path: `${part.repeat(2_000_000)}x` })).status).toBe(200);
  });

  test.each([
    ["GET", "/", "POST"],
    ["PUT", "/eval", "POST"],
    ["POST", "/health", "GET, HEAD"],
    ["DELETE", "/ready", "GET, HEAD"],
  ])("%s %s is a 405 that allows %s", async (method, path, allowed) => {
    const { status, headers, body } = await ask({ method, path });
    expect([status, headers.Allow, body.error.code]).toEqual([405, allowed, "METHOD_NOT_ALLOWED"]);
  });

  test("when the function is not ready, /ready says so and /health does not", async () => {
    const probe = async (path) => (await ask({ method: "GET", path, isReady: () => false })).status;
    expect([await probe("/ready"), await probe("/health")]).toEqual([503, 200]);
  });
});

describe("commands", () => {
  test.each([
    ["", "eval", 1],
    ["Preview", "preview", 1],
    ["HEALTHCHECK", "healthcheck", 0],
  ])("the header %j runs %s, reading the body %i times", async (command, name, reads) => {
    const { body, runCommand, readBody } = await ask({ headers: { command } });
    expect([body.command, runCommand.mock.calls[0][0]]).toEqual([name, name]);
    expect(readBody).toHaveBeenCalledTimes(reads);
  });

  test.each([
    [{ command: "mark" }, 400, "eval, preview, healthcheck"],
    [{ "content-encoding": "gzip" }, 415, '"gzip"'],
    [{ "content-encoding": "identity, BR" }, 415, "br"],
  ])("%j is a %i before the body is read", async (headers, code, named) => {
    const { status, body, readBody } = await ask({ headers });
    expect([status, body.error.message]).toEqual([code, expect.stringContaining(named)]);
    expect(readBody).not.toHaveBeenCalled();
  });

  test.each([
    [{}, undefined],
    [{ "content-encoding": " Identity" }, undefined],
    [{ "content-type": "application/x-www-form-urlencoded" }, undefined],
    [{ "content-type": "application/json;charset=utf-16" }, "utf-16"],
    [{ "content-type": 'text/plain; a=b; CharSet = "ISO-8859-1"; c=d' }, "ISO-8859-1"],
    [{ "content-type": "application/json; charset=" }, undefined],
  ])("with %j the body's charset is %s", async (headers, charset) => {
    expect((await ask({ headers })).runCommand.mock.calls[0][1].charset).toBe(charset);
  });
});

describe("the key", () => {
  test.each([
    ["s3cret", { "api-key": "s3cret" }],
    ["s3cret", { authorization: "Bearer s3cret" }],
    ["s3cret", { authorization: "bEARER   s3cret" }],
    ["s3cret", { "api-key": "stale", authorization: "Bearer s3cret" }],
    ["s3cret", { "api-key": "s3cret", authorization: "Bearer a-gateway's" }],
    ["clé 鍵", { "api-key": Buffer.from("clé 鍵").toString("latin1") }],
    ["clé 鍵", { "api-key": "clé 鍵" }],
    ["", { "api-key": "unasked" }],
  ])("%j admits %j", async (authKey, headers) => {
    expect((await ask({ authKey, headers })).status).toBe(200);
  });

  test.each([
    {},
    { "api-key": "" },
    { "api-key": "s3cre" },
    { "api-key": "s3crets" },
    { "api-key": "S3CRET" },
    { "api-key": "\u01733cret" },
    { authorization: "s3cret" },
    { authorization: "Basic s3cret" },
    { command: "healthcheck" },
    { command: "unknown" },
  ])("%j is refused before the body is read", async (headers) => {
    const answer = await ask({ authKey: "s3cret", headers });
    expect(answer).toMatchObject({ status: 401, headers: { "WWW-Authenticate": "Bearer" } });
    expect(answer.readBody).not.toHaveBeenCalled();
    expect(answer.runCommand).not.toHaveBeenCalled();
  });
});

describe("X-Request-Id", () => {
  test("short printable text is sent back, and given to the command", () =>
    fc.assert(
      fc.asyncProperty(fc.string({ minLength: 1, maxLength: 128, size: "max" }), async (id) => {
        const { headers, runCommand } = await ask({ headers: { "x-request-id": id } });
        expect([headers["X-Request-Id"], runCommand.mock.calls[0][2].requestId]).toEqual([id, id]);
      }),
    ));

  test.each([undefined, "", "a\r\nb: c", "a\n", "\x1b[2J", "é", "x".repeat(129)])(
    "%j is replaced, on an error too",
    async (id) => {
      const { headers } = await ask({ method: "PUT", headers: { "x-request-id": id } });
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
  ])("%s is a %i in JSON, with Retry-After only on a 503", async (code, expected) => {
    const { status, headers, body } = await ask(failingWith(new ShimmyError(code, "why")));
    expect([status, body]).toEqual([expected, { error: { message: "why", code } }]);
    expect(headers["Content-Type"]).toBe("application/json");
    expect(headers["Retry-After"]).toBe(expected === 503 ? "1" : undefined);
  });

  test("an internal error's text goes to the log, and not to the caller", async () => {
    const err = new Error("the answer is 42");
    const log = { ...SILENT, error: vi.fn() };
    const { status, headers, body } = await ask({ ...failingWith(err), log });
    expect([status, body.error.code]).toEqual([500, "INTERNAL_ERROR"]);
    expect(JSON.stringify(body)).not.toContain("42");
    expect(log.error.mock.calls).toEqual([[{ request_id: headers["X-Request-Id"], err }, "internal error"]]);
  });

  test("a caller that hangs up is not logged as an error", async () => {
    const signal = AbortSignal.abort();
    const log = { ...SILENT, error: vi.fn() };
    await ask({ ...failingWith(signal.reason), signal, log });
    expect(log.error).not.toHaveBeenCalled();
  });
});
