// Tests how a function's results, errors, health and progress are converted for µEd, an HTTP API for
// educational services.
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ShimmyError } from "../errors.ts";
import { chunksToString } from "../json/text.ts";
import { json } from "../json/write.ts";
import { parseReply } from "../reply.ts";
import { muedError } from "./errors.ts";
import { chatHealth, evaluateHealth } from "./health.ts";
import { callbackBody, streamFrame } from "./progress.ts";
import { muedResult } from "./responses.ts";

const bytes = (text) => new TextEncoder().encode(text);
/** Converts a value to JSON chunks. A string is taken to be JSON text already. */
const chunks = (value) => [bytes(typeof value === "string" ? value : JSON.stringify(value))];
const parsed = (jsonChunks) => JSON.parse(chunksToString(jsonChunks));

/** Returns the `ShimmyError` that parsing the reply throws. */
function replyErrorOf(method, reply) {
  try {
    return parseReply(method, { bytes: bytes(reply) });
  } catch (error) {
    return error;
  }
}

describe("a function's result", () => {
  // `JSON.parse` and `JSON.stringify` would turn 2.0 into 2 and move the key "2" to the front. The conversion
  // must do neither.
  test.each([
    [
      "eval",
      '{"is_correct":true}',
      '[{"awardedPoints":1,"message":null,"responseLatex":null,"responseSimplified":null}]',
    ],
    [
      "eval",
      '{"2":2.0,"feedback":{"n":1.0},"tags":["a"],"is_correct":false,"matched_case":0,"response_latex":"x","response_simplified":"y"}',
      '[{"awardedPoints":0,"message":"{\\"n\\":1.0}","responseLatex":"x","responseSimplified":"y","matchedCase":0,"2":2.0,"tags":["a"]}]',
    ],
    ["preview", '{"preview":2.0,"x":1}', '[{"preSubmissionFeedback":{"preview":2.0,"x":1}}]'],
    ["chat", '{"x":1,"metadata":{"n":1.0},"output":{"a":1}}', '{"output":{"a":1},"metadata":{"n":1.0}}'],
    ["chat", '{"metadata":null,"output":{}}', '{"output":{}}'],
  ])("for %s is converted from %s to %s", (method, result, expected) => {
    expect(chunksToString(muedResult(method, chunks(result)))).toBe(expected);
  });

  test("keeps its extra fields, which cannot override awardedPoints", async () => {
    const key = fc.oneof(
      fc.string(),
      fc.constantFrom("awardedPoints", "message", "feedback", "is_correct", "tags"),
    );
    await fc.assert(
      fc.property(fc.array(fc.tuple(key, fc.jsonValue())), fc.boolean(), (fields, isCorrect) => {
        // The text is built by hand so that it can have duplicate keys. The last `is_correct` is the one that
        // counts.
        const members = [...fields, ["is_correct", isCorrect]].map(
          ([name, value]) => `${JSON.stringify(name)}:${JSON.stringify(value)}`,
        );
        const text = `{${members.join(",")}}`;
        const [{ awardedPoints, message: _, responseLatex, responseSimplified, ...others }] = parsed(
          muedResult("eval", chunks(text)),
        );
        // The conversion drops or renames these four fields, and must keep all the others.
        const {
          awardedPoints: _awardedPoints,
          message: _message,
          feedback: _feedback,
          is_correct: _isCorrect,
          ...extraFields
        } = JSON.parse(text);
        expect([awardedPoints, responseLatex, responseSimplified, others]).toEqual([
          Number(isCorrect),
          null,
          null,
          extraFields,
        ]);
      }),
    );
  });

  test.each([
    ["chat", '{"output":{"role":"ASSISTANT"}}', "output.content"],
    ["chat", '{"output":"hello"}', "output"],
    ["chat/health", '{"status":"fine"}', "status"],
  ])("for %s is rejected if it is %s, with an error for the field %s", (method, result, field) => {
    expect(Object.keys(replyErrorOf(method, `{"result":${result}}`).details.fields)).toEqual([field]);
  });
});

// A function reports a missing method with JSON-RPC's code -32601, or with one of the exact messages that
// `NO_HANDLER_MESSAGE` in reply.ts matches. A function rejects a submission with the code 422 or
// "INVALID_SUBMISSION".
test.each([
  ['{"code":-32601,"message":"Method not found"}', "NOT_IMPLEMENTED"],
  [`"No user handler for 'chat'"`, "NOT_IMPLEMENTED"],
  [`"Error calling user handler for 'chat': No handler for 'x'"`, "FUNCTION_ERROR"],
  ['{"code":-32000,"message":"Method not found"}', "FUNCTION_ERROR"],
  ['{"message":"Unknown command: chat/health"}', "NOT_IMPLEMENTED"],
  ['"Unknown command: ls in your script"', "FUNCTION_ERROR"],
  ['{"code":422,"message":"Unknown command: frac"}', "INVALID_SUBMISSION"],
  ['{"code":"INVALID_SUBMISSION","message":"cannot parse"}', "INVALID_SUBMISSION"],
])("the function's error %s gets the µEd code %s", (error, code) => {
  expect(parsed(muedError(replyErrorOf("chat", `{"error":${error}}`)).body)).toMatchObject({
    code,
    details: { error_thrown: {} },
  });
});

test.each([
  [chunks({ tests_passed: true }), "OK"],
  [chunks({ tests_passed: false }), "DEGRADED"],
  [new ShimmyError("FUNCTION_ERROR", "", { lacksMethod: true }), "OK"],
  [new ShimmyError("FUNCTION_ERROR", ""), "DEGRADED"],
  [new ShimmyError("TIMEOUT", ""), "UNAVAILABLE"],
])("/evaluate/health derives its status from the healthcheck's result or error (%#)", (outcome, status) => {
  expect(parsed(evaluateHealth(outcome).body)).toMatchObject({
    status,
    capabilities: { supportsEvaluate: true },
  });
});

test("a chat/health result is passed on, with defaults for its missing or null fields", () => {
  const given = {
    version: "1",
    status: null,
    capabilities: { supportsChat: true, supportedModels: null, more: 1 },
  };
  expect(parsed(chatHealth(chunks(given)).body)).toEqual({
    version: "1",
    status: "OK",
    capabilities: {
      supportsChat: true,
      supportsDataPolicy: "NOT_SUPPORTED",
      more: 1,
      supportedLanguages: [],
      supportedModels: [],
      supportedAPIVersions: [],
    },
  });
  expect(parsed(chatHealth(chunks({})).body).capabilities.supportsChat).toBe(false);
});

test("a progress message cannot break out of its server-sent event or callback body, whatever text it contains", async () => {
  const text = fc
    .array(fc.oneof(fc.string(), fc.constantFrom("\n\n", "\r", "event: completed\n", "data: ")))
    .map((parts) => parts.join(""));
  await fc.assert(
    fc.property(
      text,
      fc.constantFrom("eval", "chat"),
      fc.constantFrom("completed", "failed"),
      (message, method, stage) => {
        const step = {
          stage: "thinking",
          message: json`${message}`,
          data: json`[${message}]`,
          timestamp: "t",
        };
        const finalStep = { ...step, stage, outcome: json`{"output":${message}}` };
        const [event, data, ...rest] = chunksToString(streamFrame(finalStep, method, [step])).split(
          /\r\n|\r|\n/,
        );
        expect([event, rest]).toEqual([`event: ${stage}`, ["", ""]]);
        expect(JSON.parse(data.slice("data: ".length)).steps).toEqual([
          { ...step, message, data: [message] },
        ]);
        // The same text also serves as the correlation ID, which must be escaped too.
        expect(parsed(callbackBody(finalStep, method, message))).toMatchObject({
          correlationId: message,
          command: method,
          stage,
        });
      },
    ),
  );
});
