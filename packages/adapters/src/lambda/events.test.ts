import { ShimmyError } from "@shimmy/protocol";
import { json } from "@shimmy/protocol/internal";
import { describe, expect, test } from "vitest";
import { parseEvent, UnknownEventError } from "./events.ts";
import { buildReply } from "./replies.ts";

const parse = (event) => parseEvent(Buffer.from(typeof event === "string" ? event : JSON.stringify(event)));
const bodyOf = (event) => Buffer.from(parse(event).body()).toString();

// Minimal events from an Application Load Balancer, and from API Gateway in its v2 and v1 formats.
const ALB = { requestContext: { elb: {} }, httpMethod: "POST", path: "/alb" };
const V2 = { requestContext: { http: { method: "POST", path: "/v2" } }, rawPath: "/stage/v2" };
const V1 = { requestContext: {}, httpMethod: "POST", path: "/v1" };
/** `JSON.parse` and `JSON.stringify` would change `2.0`, the large integer and the order of the keys. */
const EXACT_BODY = '{"response":2.0,"answer":{"2":9007199254740993,"1":1}}';

describe("parseEvent", () => {
  test.each([
    [{ ...ALB, headers: {} }, "alb", "/alb"],
    [{ ...ALB, multiValueHeaders: {} }, "alb-multi-value", "/alb"],
    [{ ...V2, httpMethod: "GET", body: null, headers: null }, "gateway", "/stage/v2"],
    [{ ...V1, headers: null, multiValueHeaders: null, response: 1 }, "gateway", "/v1"],
    [{ body: null, path: "/health" }, "direct", "/"],
    [{ headers: { Command: "healthcheck" } }, "direct", "/"],
    [{ response: null }, "direct", "/"],
  ])("gives %j the source %s and the path %s", (event, source, path) => {
    expect(parse(event)).toMatchObject({ source, path, method: "POST" });
  });

  test.each([
    "",
    "{",
    "null",
    "[]",
    '"text"',
    "{}",
    '{"Records":[]}',
    '{"headers":{}}',
    '{"requestContext":7}',
  ])("rejects %j with an error that lists the supported event formats", (text) => {
    expect(() => parse(text)).toThrow(UnknownEventError);
    expect(() => parse(text)).toThrow(/ALB.*v2.*v1.*"body".*"response"/);
  });

  test.each([
    JSON.stringify({ ...V2, body: EXACT_BODY }),
    JSON.stringify({ ...ALB, body: Buffer.from(EXACT_BODY).toString("base64"), isBase64Encoded: true }),
    JSON.stringify({ body: EXACT_BODY }),
    `{ "body": ${EXACT_BODY} }`,
    `\ufeff${EXACT_BODY}\r\n`,
  ])("keeps the exact text of the body in %s", (event) => expect(bodyOf(event)).toBe(EXACT_BODY));

  test("accepts deeply nested JSON, because the depth is checked later, when the request is validated", () => {
    const deep = "[".repeat(200_000) + "]".repeat(200_000);
    expect(bodyOf(`{"body":${deep}}`)).toBe(deep);
    expect(parse(`{"httpMethod":"POST","headers":{"command":${deep}}}`).header("command")).toBeUndefined();
  });

  test.each([
    { body: "\ud800" },
    { body: '{"a":1}', isBase64Encoded: true },
    { body: "MQ==Mg==", isBase64Encoded: true },
  ])("throws on reading the body of %j, which is invalid Unicode or invalid base64", (event) => {
    expect(() => bodyOf(event)).toThrow(ShimmyError);
  });

  test("returns headers in the same form as Node's HTTP server", () => {
    const headers = { "API-Key": "a,b é", Twice: "2", None: null };
    const { header } = parse({ ...V1, headers, multiValueHeaders: { Twice: ["1", "2"] } });
    // "Ã©" is the UTF-8 encoding of "é", read as Latin-1.
    expect(["api-key", "twice", "none"].map(header)).toEqual(["a,b Ã©", "1, 2", undefined]);
  });

  test("keeps Content-Type, and so the charset, only if the body is base64", () => {
    const headers = { "content-type": "text/plain; charset=latin1" };
    expect(parse({ ...V2, headers }).header("content-type")).toBeUndefined();
    expect(parse({ ...V2, headers, isBase64Encoded: true }).header("content-type")).toContain("latin1");
  });
});

describe("buildReply", () => {
  const headers = { "X-Request-Id": "id" };
  const reply = (event, body = json`{"a":2.0}`) => buildReply(parse(event), { status: 200, headers, body });
  const common = { statusCode: 200, body: '{"a":2.0}', isBase64Encoded: false };

  test.each([
    [V1, { headers }],
    [V2, { headers }],
    [
      { ...V1, httpMethod: "HEAD" },
      { headers, body: "" },
    ],
    [ALB, { statusDescription: "200 OK", headers }],
    [
      { ...ALB, multiValueHeaders: {} },
      { statusDescription: "200 OK", multiValueHeaders: { "X-Request-Id": ["id"] } },
    ],
  ])("replies to %j in the format that its sender expects", (event, expected) => {
    expect(JSON.parse(reply(event).toString())).toEqual({ ...common, ...expected });
  });

  // Lambda's limit is 6 MiB plus 100 bytes.
  test("returns the bare body for a direct invocation, or an error if the body exceeds Lambda's limit of 6,291,556 bytes", () => {
    // The JSON string's quotation marks add two bytes.
    const ofLength = (bytes) => reply({ response: 1 }, json`${"x".repeat(bytes - 2)}`);
    expect(ofLength(6_291_556)).toHaveLength(6_291_556);
    expect(JSON.parse(ofLength(6_291_557).toString()).error.code).toBe("INVALID_RESULT");
  });

  test.each([
    [V2, 6_291_556],
    [ALB, 1_048_576],
  ])("replies to %j with a 500 if escaping makes the reply exceed %i bytes", (event, limit) => {
    // Each quotation mark takes two bytes in the body, and four once the body is a JSON string in the reply.
    const errorReply = JSON.parse(reply(event, json`${'"'.repeat(limit / 4)}`).toString());
    expect(errorReply).toMatchObject({
      statusCode: 500,
      headers,
      body: expect.stringContaining(`${limit} bytes`),
    });
  });
});
