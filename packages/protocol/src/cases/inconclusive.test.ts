// A case is inconclusive when a timeout, a signal or a limit ends its call before there is a result.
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

const replying = (text, failure) => () => parseReply("eval", { bytes: bytesOf(text), failure });
const throwing = (error) => () => {
  throw error;
};

/** The first case fails. If `laterMark` is given, a second case matches with that mark. */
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
  ["is killed behind a shell script", "FUNCTION_CRASHED", throwing(crashError({ exit_code: 137 }))],
  ["is killed while it writes its file", "FUNCTION_CRASHED", replying('{"res', { signal: "SIGXCPU" })],
  ["reports an error and is then killed", "FUNCTION_ERROR", replying('{"error":"x"}', { signal: "SIGTERM" })],
  ["has too large a reply", "INVALID_RESULT", throwing(replyTooLargeError(1))],
  ["has too deep a reply", "INVALID_RESULT", replying(`{"result":${"[".repeat(2000)}`)],
  ["cannot be read by the function", "FUNCTION_ERROR", replying('{"id":null,"error":{"code":-32700}}')],
])("a case that %s", (_, code, fail) => {
  test.each([
    [1, undefined],
    [1, 0],
    [0, 1],
    [undefined, 1],
  ])("fails the request if its mark is %j and the later match's is %j", async (mark, laterMark) => {
    await expect(evaluate(fail, mark, laterMark)).rejects.toMatchObject({ code });
  });

  test.each([
    [0, undefined],
    [undefined, undefined],
    [undefined, 0],
    [1, 1],
  ])("is a warning if its mark is %j and the later match's is %j", async (mark, laterMark) => {
    const expected = { is_correct: laterMark === 1, warnings: [{ case: 0 }] };
    expect(await evaluate(fail, mark, laterMark)).toMatchObject(expected);
  });
});

test.each([
  ["reports an error", replying('{"error":{"code":-32000}}')],
  ["rejects the submission", replying('{"error":{"code":422}}')],
  ["exits on an exception", throwing(crashError({ exit_code: 1 }))],
  ["exits with 255, as Perl's die does", throwing(crashError({ exit_code: 255 }))],
  ["hangs up, as lf_toolkit does on an exception", throwing(crashError())],
  ["returns an invalid result", replying('{"result":{}}')],
])("a case with a mark of 1 is only a warning if the function %s", async (_, fail) => {
  expect(await evaluate(fail, 1)).toMatchObject({ is_correct: false, warnings: [{ case: 0 }] });
});
