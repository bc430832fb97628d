// The fuzz tests, which corrupt request bodies and function replies. The program under test must give the
// right mark or an error, and must then still serve a valid request.

import {
  describeHttpResponse,
  expectEvalSucceeds,
  expectResult,
  expectThat,
  stopAndExpectCleanExit,
} from "../harness/expect.ts";
import type { Fixture } from "../harness/fixture.ts";
import { Random } from "../harness/random.ts";
import { runInParallel } from "../harness/run-in-parallel.ts";
import { isObject } from "../is-object.ts";
import { SHORT_SEND_TIMEOUT } from "../scenarios/scenario.ts";
import type { Test } from "../suite/run-test.ts";
import { ALL_TRANSPORTS } from "../transports.ts";
import { mutate, parseObject } from "./mutate.ts";

interface FuzzOptions {
  readonly seed: number;
  /** The number of corrupted request bodies to send. */
  readonly bodies: number;
  /** The number of corrupted function replies to send on each transport. */
  readonly replies: number;
}

/** Many corrupted replies can only end in a timeout, so several requests run at once. */
const CONCURRENCY = 8;
/** An arbitrary number that stands in for a call's real id, which the test does not know. */
const PLACEHOLDER_ID = 7;
/**
 * Each test's random numbers depend on `--seed` and on one of these labels, which are arbitrary and are never
 * displayed. Changing a label would change the inputs that a seed reproduces.
 */
const SEED_LABELS = {
  bodies: "a damaged body is marked rightly or refused",
  replies: "a damaged reply is no wrong mark, and harms no other",
};

// The samples are Latin-1 strings with one character per byte, so that a mutation can produce invalid UTF-8.
const VALID_BODIES = [
  '{"response":"x\xc2\xb2 \\"\\u00e9\\"","answer":"x\xc2\xb2 \\"\xc3\xa9\\"","params":{"atol":1.5e-3}}',
  '{ "response": [1, {"a": [true, null]}],\r\n  "answer": [1, {"a": [true, null]}] }',
  '{"response":-12.50,"answer":-12.5,"params":{"cases":[{"answer":-12.5,"feedback":"f"}]}}',
];
/** The test function replaces `$ID` with the id of the call. */
const VALID_REPLIES = [
  '{"jsonrpc":"2.0","id":$ID,"result":{"is_correct":false,"feedback":"x\xc2\xb2 \\"}\\"","tags":[1.0,{}]}}',
  '{"result": {"feedback": ["a", "b"], "is_correct": false}, "error": null, "id": $ID, "jsonrpc": "2.0"}',
  '{"jsonrpc":"2.0","id":$ID,"error":{"code":-32000,"message":"failed","data":{"is_correct":true}}}',
];

/**
 * Returns one test of corrupted request bodies and, for each transport, one test of corrupted replies.
 */
export function fuzzTests({ seed, bodies, replies }: FuzzOptions): Test[] {
  /** Builds a test in which each step corrupts one of the samples and passes the text to `send`. */
  const fuzzTest = (
    name: string,
    steps: number,
    samples: string[],
    send: typeof sendBody,
    seedLabel: string,
  ) => ({
    group: "fuzz",
    name,
    steps,
    async run(fixture: Fixture, onStep: () => void) {
      const env = { ...SHORT_SEND_TIMEOUT, FUNCTION_MAX_PROCS: String(CONCURRENCY) };
      const program = await fixture.start({ env, behaviour: { skipsCallReports: true } });
      let markedCount = 0;
      await runInParallel(fixture.supports("parallel") ? CONCURRENCY : 1, steps, async (step) => {
        const random = new Random(seed, seedLabel, fixture.transport, step);
        const text = mutate(random.pick(samples), random);
        try {
          if (await send(fixture, text)) markedCount++;
          await expectEvalSucceeds(fixture);
        } catch (error) {
          throw new Error(
            `${(error as Error).message}, for ${JSON.stringify(text.slice(0, 300))} (seed ${seed})`,
            { cause: error },
          );
        }
        onStep();
      });
      fixture.measurements.push(`${markedCount} marked, ${steps - markedCount} refused`);
      await stopAndExpectCleanExit(fixture, program);
    },
  });
  const replyTest = fuzzTest(
    "a corrupted reply never gives a wrong mark or affects another request",
    replies,
    VALID_REPLIES,
    sendReply,
    SEED_LABELS.replies,
  );
  return [
    {
      ...fuzzTest(
        "a corrupted request body is either marked correctly or refused",
        bodies,
        VALID_BODIES,
        sendBody,
        SEED_LABELS.bodies,
      ),
      transport: "stdio",
    },
    ...ALL_TRANSPORTS.map((transport) => ({ ...replyTest, transport })),
  ];
}

/**
 * Sends a request body, and expects the right mark if the body is still valid, or else a rejection.
 * Resolves to whether the request got a result.
 */
async function sendBody({ client }: Fixture, text: string): Promise<boolean> {
  const httpResponse = await client.post(Buffer.from(text, "latin1"));
  // A valid body has a non-null response and answer, an optional `params` object, and no other field.
  const { response = null, answer = null, params = {}, ...extraFields } = parseObject(text) ?? {};
  const isValid =
    response !== null && answer !== null && isObject(params) && Object.keys(extraFields).length === 0;
  if (isValid)
    expectResult(httpResponse, { is_correct: JSON.stringify(response) === JSON.stringify(answer) });
  else
    expectThat(
      httpResponse.error && [400, 422].includes(httpResponse.status),
      `expected status 400 or 422, got ${describeHttpResponse(httpResponse)}`,
    );
  return httpResponse.status === 200;
}

/**
 * Makes the function send `reply`. A reply that is still valid must give its mark, and no reply may give a
 * wrong mark. Resolves to whether the request got a result.
 */
async function sendReply({ client }: Fixture, reply: string): Promise<boolean> {
  const httpResponse = await client.evaluate(1, 1, { reply });
  const parsed = parseObject(reply.replaceAll("$ID", String(PLACEHOLDER_ID))) ?? {};
  const { jsonrpc, id, result, error = null } = parsed;
  const { is_correct: isCorrect, feedback } = isObject(result) ? result : {};
  const hasValidResult =
    ["string", "object", "undefined"].includes(typeof feedback) && typeof isCorrect === "boolean";
  // A mutation could replace `$ID` with a literal number that happens to equal `PLACEHOLDER_ID`.
  const hasCallId = id === PLACEHOLDER_ID && reply.includes("$ID");
  if (hasValidResult && error === null && jsonrpc === "2.0" && hasCallId) {
    expectResult(httpResponse, { is_correct: isCorrect, feedback });
  } else if (httpResponse.status === 200) {
    // The program may recover a complete reply from text that `parseObject` rejects. The mark must then be
    // false, because no sample's result has `is_correct: true`. If the text did parse, the mark must be the
    // one in it.
    expectResult(httpResponse, { is_correct: isCorrect ?? false });
  } else {
    expectThat(
      httpResponse.error && [500, 504].includes(httpResponse.status),
      `expected an error with status 500 or 504, got ${describeHttpResponse(httpResponse)}`,
    );
  }
  return httpResponse.status === 200;
}
