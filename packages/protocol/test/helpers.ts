// The protocol package works on bytes. These wrappers let tests write and compare exact JSON text instead.
import { chunksToString, evaluateWithCases, parseReply, parseRequest } from "../src/internal.ts";

export const bytesOf = (text) => new TextEncoder().encode(text);

/** Parses a request whose body is the JSON text `body`. */
export const requestOf = (body, command = "eval") => parseRequest(command, bytesOf(body));

/** Parses a successful reply whose result is the JSON text `result`. */
export const resultOf = (result, command = "eval") =>
  parseReply(command, { bytes: bytesOf(`{"result":${result}}`) });

/** Runs `action`, which must throw a `ShimmyError`. Returns the `error` field of that error's HTTP body. */
export function errorOf(action) {
  try {
    action();
  } catch (error) {
    return JSON.parse(chunksToString(error.toBody())).error;
  }
  throw new Error("expected the action to throw");
}

/**
 * Evaluates a request body and applies the teacher's feedback cases in its `params.cases`. Resolves to the
 * JSON text of the final result and of each call.
 *
 * `evaluationFunction` receives the JSON text of a call, and returns the JSON text of a result.
 */
export async function evaluateText(body, evaluationFunction, options = {}) {
  const calls = [];
  const evaluate = async (payload, cancelSignal) => {
    calls.push(chunksToString(payload));
    return resultOf(await evaluationFunction(calls.at(-1), cancelSignal));
  };
  return { result: chunksToString(await evaluateWithCases(requestOf(body), evaluate, options)), calls };
}
