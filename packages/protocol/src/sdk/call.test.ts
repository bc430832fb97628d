import * as fc from "fast-check";
import { Check } from "typebox/schema";
import { describe, expect, test } from "vitest";
import { bytesOf, errorOf, requestOf } from "../../test/helpers.ts";
import {
  ErrorBody,
  errorBody,
  errorReply,
  FileCall,
  FileReply,
  FlatCall,
  RpcCall,
  RpcReply,
  readCall,
  readRequest,
  resultReply,
  ShimmyError,
} from "../index.ts";
import { chunksToString, encodeFileCall, encodeRpcCall, json, parseReply } from "../internal.ts";

const MESSAGES = [{ role: "USER", content: "Hello" }];
/** Each method, with a valid request and a valid result. */
const EXCHANGES = [
  ["eval", { response: 1, answer: 2, params: { a: 1 } }, { is_correct: false, score: 0.5 }],
  ["preview", { response: 1, params: {} }, { preview: "1" }],
  ["healthcheck", {}, { tests_passed: true, successes: [], failures: [], errors: [] }],
  ["chat", { messages: MESSAGES }, { output: { role: "ASSISTANT", content: "Hi" } }],
  ["chat/health", {}, { status: "OK" }],
];

describe("readRequest", () => {
  test("returns the given values, with params defaulting to an empty object", () => {
    expect(readRequest("eval", { response: 1, answer: 2 })).toEqual({ response: 1, answer: 2, params: {} });
    // Infinity (1e400) and -0 would change if `readRequest` converted the request to JSON and back.
    const request = { response: JSON.parse("1e400"), answer: -0, params: undefined };
    expect(readRequest("eval", request)).toEqual({ ...request, params: {} });
  });

  test("treats an undefined field as missing", () => {
    const error = errorOf(() => readRequest("eval", { response: 1, answer: undefined, other: undefined }));
    expect(error.fields).toEqual({ answer: ["is required"] });
  });

  test("gives the same errors for a plain value as shimmy gives for its JSON text", async () => {
    // 501 cases are one more than a request may have.
    const value = fc.constantFrom(null, 1, "", [], {}, MESSAGES, [{ role: "x" }], {
      cases: Array(501).fill(0),
    });
    const key = fc.constantFrom("response", "answer", "params", "messages", "other", "__proto__");
    const body = fc.oneof(value, fc.array(fc.tuple(key, value)).map(Object.fromEntries));
    const outcomeOf = (action) => {
      try {
        action();
        return "valid";
      } catch (error) {
        return errorBody(error);
      }
    };
    await fc.assert(
      fc.property(fc.constantFrom("eval", "preview", "chat", "healthcheck"), body, (method, plain) => {
        expect(outcomeOf(() => readRequest(method, plain))).toEqual(
          outcomeOf(() => requestOf(JSON.stringify(plain), method)),
        );
      }),
      { numRuns: 1000 },
    );
  });
});

// "flat" is the older message format, in which the request's fields are next to `command`. 7 is the call's
// id. The last column, `envelope`, has the fields that every reply must include. A flat RPC reply has the
// same format as a file reply, plus `$id`.
describe.each([
  [
    "JSON-RPC",
    (...call) => encodeRpcCall("nested", 7, ...call),
    RpcCall,
    RpcReply,
    { jsonrpc: "2.0", id: 7 },
  ],
  ["flat RPC", (...call) => encodeRpcCall("flat", 7, ...call), FlatCall, FileReply, { $id: 7 }],
  ["files", (...call) => encodeFileCall("nested", ...call), FileCall, FileReply, {}],
  ["flat files", (...call) => encodeFileCall("flat", ...call), FlatCall, FileReply, {}],
])("an SDK that is called through %s", (_, encodeCall, callSchema, replySchema, envelope) => {
  const messageFor = (method, request) =>
    JSON.parse(chunksToString(encodeCall(method, [json.from(request)])));
  const evalMessage = messageFor("eval", { response: 1, answer: 1 });

  /**
   * Checks the reply's format, and parses the reply as shimmy would. Returns the result, or the error that
   * `parseReply` throws.
   */
  function receiveReply(method, reply) {
    expect(reply).toMatchObject(envelope);
    expect(Check(replySchema, reply)).toBe(true);
    try {
      return JSON.parse(
        chunksToString([parseReply(method, { bytes: bytesOf(JSON.stringify(reply)), id: 7 }).text]),
      );
    } catch (error) {
      expect(Check(ErrorBody, errorBody(error))).toBe(true);
      return error;
    }
  }

  /** Returns the error that shimmy gets when the SDK rejects a call. */
  function errorForInvalidCall(message) {
    try {
      return readCall(message);
    } catch (error) {
      return receiveReply("eval", errorReply(message, error));
    }
  }

  test.each(EXCHANGES)(
    "reads shimmy's %s call, and builds a reply that shimmy accepts",
    (method, request, result) => {
      const message = messageFor(method, request);
      expect(Check(callSchema, message)).toBe(true);
      expect(readCall(message)).toEqual({ method, request });
      expect(receiveReply(method, resultReply(message, result))).toEqual(result);
    },
  );

  test("accepts a boolean as the result of eval", () => {
    expect(resultReply(evalMessage, false)).toEqual({ ...envelope, result: { is_correct: false } });
  });

  test("reports an unknown method as not implemented", () => {
    expect(errorForInvalidCall(messageFor("shimmy/ping", {})).details.lacksMethod).toBe(true);
  });

  test("names the invalid field in the error for an invalid request", () => {
    expect(errorBody(errorForInvalidCall(messageFor("eval", { response: 1 }))).error).toEqual({
      code: "FUNCTION_ERROR",
      message: "request validation error: answer is required",
      error_thrown: { code: -32602 },
    });
  });

  test.each([
    [new ShimmyError("INVALID_SUBMISSION", "not a number"), "INVALID_SUBMISSION", "not a number"],
    [new RangeError("too big"), "FUNCTION_ERROR", "too big"],
    ["a string", "FUNCTION_ERROR", "a string"],
    [Object.create(null), "FUNCTION_ERROR", "the evaluation function reported an error"],
    [undefined, "FUNCTION_ERROR", "the evaluation function reported an error"],
  ])("reports a thrown value to shimmy with the right code and message (%#)", (thrown, code, message) => {
    expect(receiveReply("eval", errorReply(evalMessage, thrown))).toMatchObject({ code, message });
  });
});

// The columns are the call, its invalid field and the id of the error reply. "(root)" means the whole call.
test.each([
  [null, "(root)", null],
  [[], "(root)", null],
  [{ jsonrpc: "2.0", id: "a", method: "eval" }, "params", "a"],
  [{ jsonrpc: "2.0", id: 0, method: "eval", params: [] }, "params", 0],
  [{ jsonrpc: "2.0", id: {}, method: "eval", params: [{}] }, "id", null],
  [{ command: 1 }, "command", undefined],
])(
  "readCall rejects the malformed call %j at the field %s, and errorReply still builds a reply",
  (message, field, id) => {
    expect(Object.keys(errorOf(() => readCall(message)).fields)).toEqual([field]);
    expect(errorReply(message, new Error("no")).id).toBe(id);
  },
);

test.each([
  ["eval", undefined, "(root) must be object"],
  ["eval", { is_correct: "yes" }, "is_correct must be boolean"],
  ["eval", { is_correct: true, count: 1n }, "cannot be written as JSON"],
  ["preview", true, "(root) must be object"],
  ["preview", { preview: Number.NaN }, "preview must not be null"],
])("resultReply rejects an invalid %s result (%#)", (command, result, problem) => {
  expect(() => resultReply({ command }, result)).toThrow(
    expect.objectContaining({ code: "INVALID_RESULT", summary: expect.stringContaining(problem) }),
  );
});

test("readCall accepts a null answer only with allowNullAnswer", () => {
  const call = { command: "eval", params: { response: 1, answer: null, params: {} } };
  expect(() => readCall(call)).toThrow("request validation error");
  expect(readCall(call, { allowNullAnswer: true }).request).toEqual(call.params);
});
