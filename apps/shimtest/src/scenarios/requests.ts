// How the program under test handles HTTP requests: routing, validation, authentication and encodings.
import { connect } from "node:http2";
import { text } from "node:stream/consumers";
import { toHttpResponse } from "../harness/client.ts";
import {
  describeHttpResponse,
  expectEqual,
  expectError,
  expectEvalSucceeds,
  expectResult,
  expectThat,
} from "../harness/expect.ts";
import { LOOPBACK } from "../harness/ports.ts";
import type { Scenario } from "./scenario.ts";

/** A valid request whose response is marked correct. */
const CORRECT_REQUEST = { response: "x", answer: "x" };

export const requests: Scenario[] = [
  {
    name: "a POST to an arbitrary path is evaluated, and /health returns ok",
    async run(fixture) {
      await fixture.start();
      for (const path of ["/", "/prod/compareSets", "/a/b/?c=d"]) {
        expectResult(await fixture.client.post(CORRECT_REQUEST, { path }), { is_correct: true });
      }
      expectEqual("the body of /health", JSON.parse((await fixture.client.get("/health")).text), {
        status: "ok",
      });
    },
  },
  {
    name: "a wrong HTTP method, an unknown command and malformed JSON each get a 4xx error",
    async run(fixture) {
      const { client } = fixture;
      await fixture.start();
      expectError(fixture, await client.get("/"), "METHOD_NOT_ALLOWED");
      expectError(fixture, await client.command("mark", CORRECT_REQUEST), "INVALID_COMMAND", /eval, preview/);
      for (const body of ["", '{"response":', "{'response': 1}", '{"response":NaN,"answer":1}']) {
        expectError(fixture, await client.post(body), "INVALID_JSON");
      }
      await expectEvalSucceeds(fixture);
    },
  },
  {
    name: "an invalid request never reaches the function",
    async run(fixture) {
      await fixture.start();
      // Each key is the field that the error must name.
      const invalidBodies = {
        answer: { response: 1 },
        response: { response: null, answer: 1 },
        params: { ...CORRECT_REQUEST, params: [] },
        extra: { ...CORRECT_REQUEST, extra: 1 },
      };
      for (const [field, body] of Object.entries(invalidBodies)) {
        const httpResponse = await fixture.client.post(body);
        expectError(fixture, httpResponse, "INVALID_REQUEST");
        if (fixture.supports("error-codes"))
          expectEqual("the fields that the error names", Object.keys(httpResponse.error?.fields ?? {}), [
            field,
          ]);
      }
      // A preview must not have an `answer`.
      expectError(fixture, await fixture.client.command("preview", CORRECT_REQUEST), "INVALID_REQUEST");
      await expectEvalSucceeds(fixture);
      // Workers report their calls over a separate socket, so the report may arrive after the HTTP response.
      await fixture.waiter.until("the valid call", () => fixture.monitor.calls.length > 0);
      expectEqual("calls to the function", fixture.monitor.calls.length, 1);
    },
  },
  {
    name: "with AUTH_KEY set, a request needs the exact API key, but /health does not",
    async run(fixture) {
      const { client } = fixture;
      // The leading zero checks that the key is compared as text, and not as a number.
      await fixture.start({ env: { AUTH_KEY: "0123" } });
      expectError(fixture, await client.post(CORRECT_REQUEST), "UNAUTHORIZED");
      expectError(
        fixture,
        await client.post(CORRECT_REQUEST, { headers: { "api-key": "123" } }),
        "UNAUTHORIZED",
      );
      expectResult(await client.post(CORRECT_REQUEST, { headers: { "api-key": "0123" } }));
      expectEqual("the status of /health", (await client.get("/health")).status, 200);
    },
  },
  {
    name: "the API key reaches neither the function nor the log",
    requires: ["secrets"],
    async run(fixture) {
      const key = "the-secret-key";
      const program = await fixture.start({ env: { AUTH_KEY: key, LOG_LEVEL: "debug" } });
      expectResult(await fixture.client.post(CORRECT_REQUEST, { headers: { "api-key": key } }));
      await program.stop();
      expectThat(!JSON.stringify(fixture.monitor.workers).includes(key), "the function was given the key");
      expectThat(!program.log.includes(key), "the log contains the key");
    },
  },
  {
    name: "a bearer token and a request id are accepted, and the command is case-insensitive",
    requires: ["request-headers"],
    async run(fixture) {
      await fixture.start({ env: { AUTH_KEY: "k" } });
      const headers = { authorization: "Bearer k", "x-request-id": "mine", command: "Preview" };
      const httpResponse = await fixture.client.post({ response: "x" }, { headers });
      expectResult(httpResponse, { preview: { echo: "x" } });
      expectEqual("X-Request-Id", httpResponse.headers["x-request-id"], "mine");
      // A request without an id must be given one, even if it is refused for having no key.
      const refused = await fixture.client.post(CORRECT_REQUEST);
      expectThat(refused.headers["x-request-id"], `no X-Request-Id on ${describeHttpResponse(refused)}`);
    },
  },
  {
    name: "a body is decoded according to its byte-order mark or declared charset, and an unknown charset is refused",
    requires: ["encodings"],
    async run(fixture) {
      await fixture.start();
      // `response` and `answer` hold the same two characters, but `answer` uses ASCII-only JSON escapes. The
      // two values are therefore equal only if the body is decoded correctly.
      const body = '{\r\n"response": "±é", "answer": "\\u00b1\\u00e9"}\r\n';
      const send = (bytes: Buffer, charset?: string) =>
        fixture.client.post(bytes, {
          headers: charset ? { "content-type": `text/plain; charset=${charset}` } : {},
        });
      // `swap16` converts a buffer to big-endian in place, so each use needs a new buffer.
      const utf16 = () => Buffer.from(`\ufeff${body}`, "utf16le");
      for (const bytes of [Buffer.from(`\ufeff${body}`), utf16(), utf16().swap16()]) {
        expectResult(await send(bytes), { is_correct: true });
      }
      expectResult(await send(Buffer.from(body, "latin1"), "ISO-8859-1"), { is_correct: true });
      expectError(fixture, await send(Buffer.from(body), "klingon"), "UNSUPPORTED_ENCODING");
    },
  },
  {
    name: "a body with invalid UTF-8 is refused, instead of being decoded with replacement characters",
    async run(fixture) {
      await fixture.start();
      // The Latin-1 bytes for "é" and "è" are both invalid UTF-8. If both became U+FFFD, the wrong response
      // would equal the answer.
      const body = Buffer.from('{"response":"é","answer":"è"}', "latin1");
      expectError(fixture, await fixture.client.post(body), "INVALID_JSON", /UTF-8/);
    },
  },
  {
    name: "one port serves HTTP/1.1 and cleartext HTTP/2",
    requires: ["h2c"],
    async run(fixture) {
      await fixture.start({ env: { HTTP_H2C: "true" } });
      const session = connect(`http://${LOOPBACK}:${fixture.client.port}`).on("error", () => {});
      fixture.signal.addEventListener("abort", () => session.destroy());
      const stream = session.request({ ":method": "POST" });
      let status = 0;
      stream
        .on("response", (headers) => (status = headers[":status"] ?? 0))
        .end(JSON.stringify(CORRECT_REQUEST));
      const body = await text(stream);
      expectResult(toHttpResponse(status, {}, body), { is_correct: true });
      await expectEvalSucceeds(fixture);
    },
  },
];
