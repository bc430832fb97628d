// A case is an alternative answer in `params.cases`. A case is inconclusive if a timeout, a signal or a limit
// ends its call before there is a result. Such a case might have matched, so it can be skipped only if a
// match would have given the same final mark. A wrong response becomes correct only by matching a case with
// mark 1.
import { describe, expect, test } from "vitest";
import { bytesOf, requestOf, resultOf } from "../../test/helpers.ts";
import { ShimmyError } from "../index.ts";
import {
  chunksToString,
  crashError,
  evaluateWithCases,
  parseReply,
  replyTooLargeError,
} from "../internal.ts";

/** Simulates a function that replies with `text`. If `exit` is given, its process then ends in that way. */
const replying = (text, exit) => () => parseReply("eval", { bytes: bytesOf(text), failure: exit });
const throwing = (error) => () => {
  throw error;
};

/**
 * Evaluates a wrong response against one or two cases. The first case has `mark`, and `fail` simulates its
 * failed call. If `laterMark` is given, there is a second case, which has that mark and matches the response.
 */
async function evaluate(fail, mark, laterMark) {
  const later = laterMark === undefined ? [] : [{ answer: "matches", mark: laterMark }];
  const cases = [{ answer: "fails", feedback: "", mark }, ...later];
  const request = requestOf(JSON.stringify({ response: 1, answer: 2, params: { cases } }));
  const result = await evaluateWithCases(request, async (payload) => {
    const { answer } = JSON.parse(chunksToString(payload));
    return answer === "fails" ? fail() : resultOf(`{"is_correct":${answer === "matches"}}`);
  });
  return JSON.parse(chunksToString(result));
}

describe.each([
  ["times out", "TIMEOUT", throwing(new ShimmyError("TIMEOUT", "too slow"))],
  ["is killed", "FUNCTION_CRASHED", throwing(crashError({ signal: "SIGKILL" }))],
  [
    "is killed, which a wrapper script reports as status 137",
    "FUNCTION_CRASHED",
    throwing(crashError({ exit_code: 137 })),
  ],
  ["is killed while writing its reply", "FUNCTION_CRASHED", replying('{"res', { signal: "SIGXCPU" })],
  ["reports an error and is then killed", "FUNCTION_ERROR", replying('{"error":"x"}', { signal: "SIGTERM" })],
  ["returns a reply that is too large", "INVALID_RESULT", throwing(replyTooLargeError(1))],
  ["returns a reply that is nested too deeply", "INVALID_RESULT", replying(`{"result":${"[".repeat(2000)}`)],
  // -32700 is JSON-RPC's parse error. shimmy sends only valid JSON, so the call was probably too large.
  ["cannot parse the call", "FUNCTION_ERROR", replying('{"id":null,"error":{"code":-32700}}')],
])("a case during which the function %s", (_, code, fail) => {
  // If `mark` is undefined, the case has no mark. If `laterMark` is undefined, there is no later match.
  test.each([
    [1, undefined],
    [1, 0],
    [0, 1],
    [undefined, 1],
  ])(
    "fails the request if the case's mark is %j and the later match's mark is %j",
    async (mark, laterMark) => {
      await expect(evaluate(fail, mark, laterMark)).rejects.toMatchObject({ code });
    },
  );

  test.each([
    [0, undefined],
    [undefined, undefined],
    [undefined, 0],
    [1, 1],
  ])(
    "only adds a warning if the case's mark is %j and the later match's mark is %j",
    async (mark, laterMark) => {
      const expected = { is_correct: laterMark === 1, warnings: [{ case: 0 }] };
      expect(await evaluate(fail, mark, laterMark)).toMatchObject(expected);
    },
  );
});

// These failures are conclusive, because they come from the function itself and not from a signal or a limit.
test.each([
  ["reports an error", replying('{"error":{"code":-32000}}')],
  ["rejects the submission", replying('{"error":{"code":422}}')],
  ["exits with 1, as after an uncaught exception", throwing(crashError({ exit_code: 1 }))],
  // A wrapper script reports a signal as 128 plus the signal's number. A wrapper script reports a signal as
  // 128 plus its number. 255 would mean signal 127, which does not exist.
  ["exits with 255, as Perl's die does", throwing(crashError({ exit_code: 255 }))],
  ["closes its connection, as the Python SDK lf_toolkit does on an exception", throwing(crashError())],
  ["returns an invalid result", replying('{"result":{}}')],
])("a case with a mark of 1 only adds a warning if the function %s", async (_, fail) => {
  expect(await evaluate(fail, 1)).toMatchObject({ is_correct: false, warnings: [{ case: 0 }] });
});
