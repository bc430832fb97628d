import { WIRES } from "../features.ts";
import { describe, expectCleanStop, expectResult, expectService, expectThat } from "../harness/expect.ts";
import { inParallel } from "../harness/in-parallel.ts";
import { Random } from "../harness/random.ts";
import type { Trial } from "../harness/trial.ts";
import { SHORT_SEND_TIMEOUT } from "../scenarios/scenario.ts";
import type { Check } from "../suite/verdict.ts";
import { asObject, membersOf, mutate } from "./mutate.ts";

interface Rounds {
  readonly seed: number;
  readonly bodies: number;
  /** On each wire. */
  readonly replies: number;
}

/** Many a damaged reply can only time out, so several are waited for at once. */
const AT_ONCE = 8;

const BODIES = [
  '{"response":"x\xc2\xb2 \\"\\u00e9\\"","answer":"x\xc2\xb2 \\"\xc3\xa9\\"","params":{"atol":1.5e-3}}',
  '{ "response": [1, {"a": [true, null]}],\r\n  "answer": [1, {"a": [true, null]}] }',
  '{"response":-12.50,"answer":-12.5,"params":{"cases":[{"answer":-12.5,"feedback":"f"}]}}',
];
const REPLIES = [
  '{"jsonrpc":"2.0","id":$ID,"result":{"is_correct":false,"feedback":"x\xc2\xb2 \\"}\\"","tags":[1.0,{}]}}',
  '{"result": {"feedback": ["a", "b"], "is_correct": false}, "error": null, "id": $ID, "jsonrpc": "2.0"}',
  '{"jsonrpc":"2.0","id":$ID,"error":{"code":-32000,"message":"failed","data":{"is_correct":true}}}',
];

export function fuzzChecks({ seed, bodies, replies }: Rounds): Check[] {
  const check = (name: string, steps: number, samples: string[], send: typeof sendBody) => ({
    group: "fuzz",
    name,
    steps,
    async run(trial: Trial, advance: () => void) {
      const env = { ...SHORT_SEND_TIMEOUT, FUNCTION_MAX_PROCS: String(AT_ONCE) };
      const program = await trial.start({ env, traits: { quiet: true } });
      let results = 0;
      await inParallel(trial.claims("parallel") ? AT_ONCE : 1, steps, async (round) => {
        const random = new Random(seed, name, trial.wire, round);
        const text = mutate(random.pick(samples), random);
        try {
          if (await send(trial, text)) results++;
          await expectService(trial);
        } catch (error) {
          throw new Error(
            `${(error as Error).message}, for ${JSON.stringify(text.slice(0, 300))} (seed ${seed})`,
          );
        }
        advance();
      });
      trial.figures.push(`${results} marked, ${steps - results} refused`);
      await expectCleanStop(trial, program);
    },
  });
  const ofReplies = check(
    "a damaged reply is no wrong mark, and harms no other",
    replies,
    REPLIES,
    sendReply,
  );
  return [
    { ...check("a damaged body is marked rightly or refused", bodies, BODIES, sendBody), wire: "stdio" },
    ...WIRES.map((wire) => ({ ...ofReplies, wire })),
  ];
}

/** Resolves to whether the request got a result. */
async function sendBody({ client }: Trial, text: string): Promise<boolean> {
  const answer = await client.post(Buffer.from(text, "latin1"));
  const { response = null, answer: key = null, params = {}, ...others } = membersOf(text) ?? {};
  const valid = response !== null && key !== null && asObject(params) && Object.keys(others).length === 0;
  if (valid) expectResult(answer, { is_correct: JSON.stringify(response) === JSON.stringify(key) });
  else
    expectThat(
      answer.error && [400, 422].includes(answer.status),
      `expected a refusal, got ${describe(answer)}`,
    );
  return answer.status === 200;
}

async function sendReply({ client }: Trial, reply: string): Promise<boolean> {
  const answer = await client.evaluate(1, 1, { reply });
  const { jsonrpc, id, result, error = null } = membersOf(reply.replaceAll("$ID", "7")) ?? {};
  const { is_correct: mark, feedback } = asObject(result) ?? {};
  const wellFormed = ["string", "object", "undefined"].includes(typeof feedback) && typeof mark === "boolean";
  if (wellFormed && error === null && jsonrpc === "2.0" && id === 7 && reply.includes("$ID")) {
    expectResult(answer, { is_correct: mark, feedback });
  } else if (answer.status === 200) {
    // A wire may find a whole reply among the damage. No sample holds a correct result.
    expectResult(answer, { is_correct: mark ?? false });
  } else {
    expectThat(
      answer.error && [500, 504].includes(answer.status),
      `expected an error, got ${describe(answer)}`,
    );
  }
  return answer.status === 200;
}
