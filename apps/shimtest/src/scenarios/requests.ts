import { connect } from "node:http2";
import { text } from "node:stream/consumers";
import { toAnswer } from "../harness/client.ts";
import {
  describe,
  expectError,
  expectResult,
  expectSame,
  expectService,
  expectThat,
} from "../harness/expect.ts";
import { LOOPBACK } from "../harness/ports.ts";
import type { Scenario } from "./scenario.ts";

const CORRECT = { response: "x", answer: "x" };

export const requests: Scenario[] = [
  {
    name: "any path runs a command, and /health answers",
    async run(trial) {
      await trial.start();
      for (const path of ["/", "/prod/compareSets", "/a/b/?c=d"]) {
        expectResult(await trial.client.post(CORRECT, { path }), { is_correct: true });
      }
      expectSame("/health", JSON.parse((await trial.client.get("/health")).text), { status: "ok" });
    },
  },
  {
    name: "a wrong method, an unknown command and malformed JSON are the caller's fault",
    async run(trial) {
      const { client } = trial;
      await trial.start();
      expectError(trial, await client.get("/"), "METHOD_NOT_ALLOWED");
      expectError(trial, await client.command("mark", CORRECT), "INVALID_COMMAND", /eval, preview/);
      for (const body of ["", '{"response":', "{'response': 1}", '{"response":NaN,"answer":1}']) {
        expectError(trial, await client.post(body), "INVALID_JSON");
      }
      await expectService(trial);
    },
  },
  {
    name: "an invalid request never reaches the function",
    async run(trial) {
      await trial.start();
      const faulty = {
        answer: { response: 1 },
        response: { response: null, answer: 1 },
        params: { ...CORRECT, params: [] },
        extra: { ...CORRECT, extra: 1 },
      };
      for (const [field, body] of Object.entries(faulty)) {
        const answer = await trial.client.post(body);
        expectError(trial, answer, "INVALID_REQUEST");
        if (trial.claims("error-codes"))
          expectSame("fields", Object.keys(answer.error?.fields ?? {}), [field]);
      }
      expectError(trial, await trial.client.command("preview", CORRECT), "INVALID_REQUEST");
      await expectService(trial);
      await trial.changes.until("the valid call", () => trial.watch.calls.length > 0);
      expectSame("calls to the function", trial.watch.calls.length, 1);
    },
  },
  {
    name: "the key is required",
    async run(trial) {
      const { client } = trial;
      await trial.start({ env: { AUTH_KEY: "0123" } });
      expectError(trial, await client.post(CORRECT), "UNAUTHORIZED");
      expectError(trial, await client.post(CORRECT, { headers: { "api-key": "123" } }), "UNAUTHORIZED");
      expectResult(await client.post(CORRECT, { headers: { "api-key": "0123" } }));
      expectSame("the status of /health", (await client.get("/health")).status, 200);
    },
  },
  {
    name: "the key reaches neither the function nor the log",
    needs: ["secrets"],
    async run(trial) {
      const key = "the-secret-key";
      const program = await trial.start({ env: { AUTH_KEY: key, LOG_LEVEL: "debug" } });
      expectResult(await trial.client.post(CORRECT, { headers: { "api-key": key } }));
      await program.stop();
      expectThat(!JSON.stringify(trial.watch.workers).includes(key), "the function was given the key");
      expectThat(!program.log.includes(key), "the log holds the key");
    },
  },
  {
    name: "a bearer token, a request id, and a command in any case",
    needs: ["request-headers"],
    async run(trial) {
      await trial.start({ env: { AUTH_KEY: "k" } });
      const headers = { authorization: "Bearer k", "x-request-id": "mine", command: "Preview" };
      const answer = await trial.client.post({ response: "x" }, { headers });
      expectResult(answer, { preview: { echo: "x" } });
      expectSame("X-Request-Id", answer.headers["x-request-id"], "mine");
      const refused = await trial.client.post(CORRECT);
      expectThat(refused.headers["x-request-id"], `no X-Request-Id on ${describe(refused)}`);
    },
  },
  {
    name: "a byte-order mark, UTF-16 and a charset give the same result",
    needs: ["encodings"],
    async run(trial) {
      await trial.start();
      const body = '{\r\n"response": "±é", "answer": "\\u00b1\\u00e9"}\r\n';
      const send = (bytes: Buffer, charset?: string) =>
        trial.client.post(bytes, {
          headers: charset ? { "content-type": `text/plain; charset=${charset}` } : {},
        });
      const utf16 = () => Buffer.from(`\ufeff${body}`, "utf16le");
      for (const bytes of [Buffer.from(`\ufeff${body}`), utf16(), utf16().swap16()]) {
        expectResult(await send(bytes), { is_correct: true });
      }
      expectResult(await send(Buffer.from(body, "latin1"), "ISO-8859-1"), { is_correct: true });
      expectError(trial, await send(Buffer.from(body), "klingon"), "UNSUPPORTED_ENCODING");
    },
  },
  {
    name: "bytes that are not UTF-8 are refused, not replaced",
    async run(trial) {
      await trial.start();
      // With replacement characters these two would be equal.
      const body = Buffer.from('{"response":"é","answer":"è"}', "latin1");
      expectError(trial, await trial.client.post(body), "INVALID_JSON", /UTF-8/);
    },
  },
  {
    name: "one port serves HTTP/1.1 and cleartext HTTP/2",
    needs: ["h2c"],
    async run(trial) {
      await trial.start({ env: { HTTP_H2C: "true" } });
      const session = connect(`http://${LOOPBACK}:${trial.client.port}`).on("error", () => {});
      trial.ending.addEventListener("abort", () => session.destroy());
      const stream = session.request({ ":method": "POST" });
      let status = 0;
      stream.on("response", (headers) => (status = headers[":status"] ?? 0)).end(JSON.stringify(CORRECT));
      const body = await text(stream);
      expectResult(toAnswer(status, {}, body), { is_correct: true });
      await expectService(trial);
    },
  },
];
