// Type tests for the API that SDK authors use. schemas.test.ts compiles this file, which is never run.
import {
  applyCases,
  type Case,
  type ChatFunction,
  type ChatHealthFunction,
  type ErrorBody,
  type EvalResult,
  type EvaluationFunction,
  type HealthcheckFunction,
  type PreviewFunction,
  readCall,
  readRequest,
} from "../src/index.ts";
import type { ParsedRequest } from "../src/internal.ts";

const isClose: EvaluationFunction<number, number, { atol?: number }> = (response, answer, params) =>
  Math.abs(response - answer) <= (params.atol ?? 0);
(async (response, answer) => ({ is_correct: response === answer, score: 1 })) satisfies EvaluationFunction;
((response) => ({ preview: response, latex: "x" })) satisfies PreviewFunction;
(async ({ messages }) => ({
  output: { role: "ASSISTANT", content: `${messages.length}` },
})) satisfies ChatFunction;
(() => ({ status: "OK", version: "1" })) satisfies ChatHealthFunction;
(() => ({ tests_passed: true, successes: [], failures: [], errors: [] })) satisfies HealthcheckFunction;
// @ts-expect-error Only `eval` may return a boolean.
(() => true) satisfies PreviewFunction;

interface OwnResult {
  is_correct: boolean;
  score: number;
}
// An SDK author's own interface must be accepted as a result. This would fail if `EvalResult` required an
// index signature, because TypeScript does not give interfaces an implicit one.
declare const ownResult: OwnResult;
ownResult satisfies EvalResult;
// @ts-expect-error `matched_case` is a number.
({ is_correct: true, matched_case: "0" }) satisfies EvalResult;

const cases: Case[] = [{ answer: 1, mark: 1 }];
(await applyCases({ response: 1, answer: 2, params: { cases } }, isClose)).matched_case satisfies
  | number
  | undefined;

declare const unknownValue: unknown;
const call = readCall(unknownValue);
if (call.method === "eval") call.request.answer satisfies NonNullable<unknown>;
// @ts-expect-error A preview has no answer.
if (call.method === "preview") call.request.answer;

readRequest("eval", unknownValue).params satisfies Record<string, unknown>;
readRequest("chat", JSON.parse("{}")).messages satisfies unknown[];

// The deprecated overload of `readRequest` takes bytes. It must stay last, because `ReturnType` uses the last
// overload, and existing code may expect `ReturnType<typeof readRequest>` to be `ParsedRequest`.
readRequest("eval", new Uint8Array()) satisfies ParsedRequest;
declare const lastOverloadResult: ReturnType<typeof readRequest>;
lastOverloadResult satisfies ParsedRequest;

// @ts-expect-error "OOPS" is not an error code.
({ error: { message: "", code: "OOPS" } }) satisfies ErrorBody;
