import { type CaseOptions, evaluateWithCases } from "../cases/apply.ts";
import type { Evaluate } from "../cases/search.ts";
import { ShimmyError } from "../errors.ts";
import { chunksToString, encode } from "../json/text.ts";
import { parseRequest } from "../request.ts";
import type { EvalRequest, EvalResult } from "../schemas.ts";
import type { EvaluationFunction, Params } from "./functions.ts";
import { toShimmyError, validateResult } from "./replies.ts";

/**
 * Evaluates a request as shimmy does. The response is first evaluated against the request's answer. A wrong
 * response is then evaluated against the cases, which are the alternative answers in `params.cases`. The
 * first case that matches supplies the feedback, and also the mark if that case has one.
 *
 * Rejects with a `ShimmyError` if the request is invalid or the first evaluation fails. If the evaluation of
 * a case fails, the case is skipped, and a warning is added to the result's `warnings`. However, if
 * `evaluationFunction` throws a `ShimmyError` such as a timeout, and skipping that case could change the
 * mark, `applyCases` rejects.
 *
 * Use `applyCases` only where shimmy is not running, as in tests. If an evaluation function that shimmy runs
 * called `applyCases`, the cases would be applied twice.
 *
 * @example
 * const params = { cases: [{ answer: -2, feedback: "Check the sign." }] };
 * await applyCases({ response: -2, answer: 2, params }, (response, answer) => response === answer);
 * // { is_correct: false, feedback: "Check the sign.", matched_case: 0 }
 */
export async function applyCases<
  TResponse = EvalRequest["response"],
  TAnswer = EvalRequest["answer"],
  TParams = Params,
>(
  request: EvalRequest,
  evaluationFunction: EvaluationFunction<TResponse, TAnswer, TParams>,
  options?: CaseOptions,
): Promise<EvalResult> {
  // Each call parses its own copy of the values, so a function that modifies them cannot affect a later case.
  const evaluate: Evaluate = async (payload) => {
    const { response, answer, params } = JSON.parse(chunksToString(payload));
    try {
      return validateResult("eval", await evaluationFunction(response, answer, params));
    } catch (error) {
      throw toShimmyError(error);
    }
  };
  const result = await evaluateWithCases(parseRequest("eval", serializeRequest(request)), evaluate, options);
  return JSON.parse(chunksToString(result));
}

function serializeRequest(request: EvalRequest): Uint8Array {
  try {
    // `JSON.stringify` returns undefined if the request is undefined. `parseRequest` then rejects the "null".
    return encode(JSON.stringify(request, rejectNonFinite) ?? "null");
  } catch (cause) {
    const message = `the request cannot be written as JSON: ${toShimmyError(cause).message}`;
    throw new ShimmyError("INVALID_JSON", message, {}, { cause });
  }
}

/** `JSON.stringify` would silently write NaN and Infinity as null, which could change a mark. */
function rejectNonFinite(key: string, value: unknown): unknown {
  if (typeof value !== "number" || Number.isFinite(value)) return value;
  throw new TypeError(`${JSON.stringify(key)} is ${value}`);
}
