import { ShimmyError } from "@shimmy/protocol";
import { json } from "@shimmy/protocol/internal";
import { describe, expect, test } from "vitest";
import { parseEvent, UnknownEventError } from "./events.ts";
import { buildReply } from "./replies.ts";

const read = (event) => parseEvent(Buffer.from(typeof event === "string" ? event : JSON.stringify(event)));
const bodyOf = (event) => Buffer.from(read(event).body()).toString();

const ALB = { requestContext: { elb: {} }, httpMethod: "POST", path: "/alb" };
const V2 = { requestContext: { http: { method: "POST", path: "/bare" } }, rawPath: "/stage/v2" };
const V1 = { requestContext: {}, httpMethod: "POST", path: "/v1" };
const EXACT_BODY = '{"response":2.0,"answer":{"2":9007199254740993,"1":1}}';

describe("an event", () => {
  test.each([
    [{ ...ALB, headers: {} }, "alb", "/alb"],
    [{ ...ALB, multiValueHeaders: {} }, "alb-multi-value", "/alb"],
    [{ ...V2, httpMethod: "GET", body: null, headers: null }, "gateway", "/stage/v2"],
    [{ ...V1, headers: null, multiValueHeaders: null, response: 1 }, "gateway", "/v1"],
    [{ body: null, path: "/health" }, "direct", "/"],
    [{ headers: { Command: "healthcheck" } }, "direct", "/"],
    [{ response: null }, "direct", "/"],
  ])("%j is from %s", (event, source, path) => {
    expect(read(event)).toMatchObject({ source, path, method: "POST" });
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
  ])("%j is rejected with a list of the shapes", (text) => {
    expect(() => read(text)).toThrow(UnknownEventError);
    expect(() => read(text)).toThrow(/ALB.*v2.*v1.*"body".*"response"/);
  });

  test.each([
    JSON.stringify({ ...V2, body: EXACT_BODY }),
    JSON.stringify({ ...ALB, body: Buffer.from(EXACT_BODY).toString("base64"), isBase64Encoded: true }),
    JSON.stringify({ body: EXACT_BODY }),
    `{ "body": ${EXACT_BODY} }`,
    `\ufeff${EXACT_BODY}\r\n`,
  ])("%s keeps the body's exact text", (event) => expect(bodyOf(event)).toBe(EXACT_BODY));

  test("leaves the nesting limit to request validation", () => {
    const deep = "[".repeat(200_000) + "]".repeat(200_000);
    expect(bodyOf(`{"body":${deep}}`)).toBe(deep);
    expect(read(`{"httpMethod":"POST","headers":{"command":${deep}}}`).header("command")).toBeUndefined();
  });

  test.each([{ body: "\ud800" }, { body: '{"a":1}', isBase64Encoded: true }])(
    "%j has no readable body",
    (event) => {
      expect(() => bodyOf(event)).toThrow(ShimmyError);
    },
  );

  test("has headers in the same form as Node's HTTP server", () => {
    const headers = { "API-Key": "a,b é", Twice: "2", None: null };
    const { header } = read({ ...V1, headers, multiValueHeaders: { Twice: ["1", "2"] } });
    expect(["api-key", "twice", "none"].map(header)).toEqual(["a,b Ã©", "1, 2", undefined]);
  });

  test("has a charset only if its body is base64", () => {
    const headers = { "content-type": "text/plain; charset=latin1" };
    expect(read({ ...V2, headers }).header("content-type")).toBeUndefined();
    expect(read({ ...V2, headers, isBase64Encoded: true }).header("content-type")).toContain("latin1");
  });
});

describe("a reply", () => {
  const headers = { "X-Request-Id": "id" };
  const reply = (event, body = json`{"a":2.0}`) => buildReply(read(event), { status: 200, headers, body });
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
  ])("to %j has the format that its source expects", (event, expected) => {
    expect(JSON.parse(reply(event).toString())).toEqual({ ...common, ...expected });
  });

  test("to a direct event is the body alone, up to the last byte of the limit", () => {
    const ofLength = (bytes) => reply({ response: 1 }, json`${"x".repeat(bytes - 2)}`);
    expect(ofLength(6_291_556)).toHaveLength(6_291_556);
    expect(JSON.parse(ofLength(6_291_557).toString()).error.code).toBe("INVALID_RESULT");
  });

  test.each([
    [V2, 6_291_556],
    [ALB, 1_048_576],
  ])("to %j is measured after escaping", (event, limit) => {
    const errorReply = JSON.parse(reply(event, json`${'"'.repeat(limit / 4)}`).toString());
    expect(errorReply).toMatchObject({
      statusCode: 500,
      headers,
      body: expect.stringContaining(`${limit} bytes`),
    });
  });
});
