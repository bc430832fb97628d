import { expect, onTestFinished, test, vi } from "vitest";
import { startStandIn } from "../../../test/stand-in.ts";
import { readRemoteSettings } from "../../settings/settings.ts";
import { createRemoteClient } from "./remote-client.ts";

const CORRECT = { command: "eval", result: { is_correct: true } };

function connect(url, env = {}) {
  const client = createRemoteClient(url, readRemoteSettings(new Map(), env));
  onTestFinished(() => client.close());
  /** Resolves to the result, or to the error's text. */
  return async (body = '{"response":2.0,"answer":2}') => {
    const reply = await client.send({ command: "eval", body: Buffer.from(body) });
    return reply.error?.summary ?? JSON.parse(reply.body.toString()).result;
  };
}

test("a request has the command, the key and the exact body", async () => {
  const { url, requests } = await startStandIn(() => CORRECT);
  expect(await connect(url, { AUTH_KEY: "secret" })()).toEqual({ is_correct: true });
  expect(requests).toMatchObject([
    { url: "/fn", headers: { command: "eval", "api-key": "secret" }, body: '{"response":2.0,"answer":2}' },
  ]);
});

test.each([
  [
    "the base layer's error",
    200,
    '{"error":{"message":"Raised.","detail":"KeyError"}}',
    /^Raised. KeyError$/,
  ],
  ["an error beside a result", 200, '{"error":"Bad","result":{"is_correct":false}}', /^Bad$/],
  [
    "shimmy's error",
    400,
    '{"error":{"message":"Bad","fields":{"answer":["is required"]}}}',
    /^Bad: answer is required$/,
  ],
  ["a result with an error status", 500, JSON.stringify(CORRECT), /status 500/],
  ["a gateway's error", 502, '{"message":"Internal server error"}', /status 502.*Internal/],
  ["a page", 200, "<html>Sign in</html>", /no result.*Sign in/],
  ["an empty reply", 204, "", /status 204/],
  ["a mark that is not a boolean", 200, '{"result":{"is_correct":"false"}}', /is_correct must be/],
  ["a reply that is too large", 200, JSON.stringify({ ...CORRECT, padding: "x".repeat(1000) }), /too large/],
])("%s gives no mark, and is not sent again", async (_, status, body, message) => {
  const { url, requests } = await startStandIn((_, response) => response.writeHead(status).end(body));
  expect(await connect(url, { MAX_MESSAGE_SIZE: "1000" })()).toMatch(message);
  expect(requests).toHaveLength(1);
});

test("a redirect is not followed, so the key goes nowhere else", async () => {
  const other = await startStandIn(() => CORRECT);
  const { url } = await startStandIn((_, response) => response.writeHead(307, { location: other.url }).end());
  expect(await connect(url)()).toMatch(/redirect \(307\)/);
  expect(other.requests).toEqual([]);
});

test.each([
  ["never starts", () => {}, /no whole reply within/],
  ["never ends", (_, response) => void response.write('{"result":'), /no whole reply within/],
  ["is cut off", (_, response) => void response.write("{", () => response.destroy()), /connection failed/],
])("a reply that %s gives no mark, and the request is not sent again", async (name, respond, message) => {
  const { url, requests } = await startStandIn(respond);
  const timeout = name === "is cut off" ? "30s" : "1s";
  expect(await connect(url, { FUNCTION_WORKER_SEND_TIMEOUT: timeout })()).toMatch(message);
  expect(requests).toHaveLength(1);
});

test("429 and 503 are tried again, after the time that Retry-After gives", async () => {
  const { url, requests } = await startStandIn((_, response, count) => {
    if (count === 1) return response.writeHead(429, { "retry-after": "1" }).end();
    return count === 2
      ? response.writeHead(503, { "retry-after": new Date(0).toUTCString() }).end()
      : CORRECT;
  });
  expect(await connect(url)()).toEqual({ is_correct: true });
  expect(requests[1].time - requests[0].time).toBeGreaterThan(990);
});

test("a server that stays busy leaves requests unmarked, and then stops the run", async () => {
  const { url, requests } = await startStandIn((_, response) =>
    response.writeHead(503, { "retry-after": "0" }).end(),
  );
  const send = connect(url);
  for (let count = 0; count < 20; count++) expect(await send()).toMatch(/status 503/);
  expect(requests).toHaveLength(100);
  await expect(send()).rejects.toThrow(/keeps replying/);
});

test.each([401, 403, 404])("the status %i stops every request", async (status) => {
  const { url, requests } = await startStandIn((_, response) => response.writeHead(status).end());
  const send = connect(`${url}?token=secret`, { FUNCTION_MAX_PROCS: "1" });
  for (const { reason } of await Promise.allSettled([send(), send()]))
    expect(reason.message).toMatch(`${url} replied with the status ${status}; check`);
  expect(requests).toHaveLength(1);
});

test("a host that cannot be reached stops the run", async () => {
  const { url, close } = await startStandIn(() => CORRECT);
  close();
  await expect(connect(url)()).rejects.toThrow(/cannot be reached.*ECONNREFUSED/);
});

test("four requests run at once by default", async () => {
  const waiting = [];
  const { url } = await startStandIn(() => new Promise((resolve) => waiting.push(resolve)));
  const send = connect(url);
  const replies = Promise.all(Array.from({ length: 8 }, () => send()));
  for (let round = 0; round < 2; round++) {
    await vi.waitUntil(() => waiting.length >= 4, 10_000);
    expect(waiting.splice(0).map((resolve) => resolve(CORRECT))).toHaveLength(4);
  }
  expect(await replies).toHaveLength(8);
});

test("the proxy variables apply", async () => {
  const [proxy, target] = [await startStandIn(() => CORRECT), await startStandIn(() => CORRECT)];
  onTestFinished(() => vi.unstubAllEnvs());
  vi.stubEnv("http_proxy", new URL(proxy.url).origin).stubEnv("no_proxy", "");
  await connect(target.url)();
  expect([proxy.requests, target.requests]).toMatchObject([[{ url: target.url }], []]);
});

test.each([
  [0.5, {}, /did not apply its mark of 0.5/],
  [0.5, { partial_credit: 0.25 }, /did not apply/],
  [true, {}, /did not apply/],
  [0.5, { partial_credit: 0.5 }, undefined],
  [0, {}, undefined],
])(
  "if a case with the mark %j matched, the result %j is used only if it has that credit",
  async (mark, fields, error) => {
    const result = { is_correct: false, matched_case: 0, ...fields };
    const { url } = await startStandIn(() => ({ result }));
    const body = JSON.stringify({
      response: 1,
      answer: 2,
      params: { cases: [{ answer: 1, feedback: "", mark }] },
    });
    expect(await connect(url)(body)).toEqual(error ? expect.stringMatching(error) : result);
  },
);

test.each([
  ["http://user:secret@127.0.0.1:1/", /password/],
  ["http://127.0.0.1:1/fn/evaluate", /leave out/],
])("the URL %s is refused", (url, message) => {
  expect(() => connect(url)).toThrow(message);
});
