// Wrappers that take and return strings, so that tests can compare exact JSON text.
import { chunksToString, evaluateWithCases, parseReply, parseRequest } from "../src/internal.ts";

export const bytesOf = (text) => new TextEncoder().encode(text);

export const requestOf = (body, command = "eval") => parseRequest(command, bytesOf(body));

/** Parses a successful reply whose result is the JSON text `result`. */
export const resultOf = (result, command = "eval") =>
  parseReply(command, { bytes: bytesOf(`{"result":${result}}`) });

/** Runs `action`, which must throw, and returns the `error` field of the resulting HTTP error body. */
export function errorOf(action) {
  try {
    action();
  } catch (error) {
    return JSON.parse(chunksToString(error.toBody())).error;
  }
  throw new Error("expected the action to throw");
}

/**
 * Evaluates a request body and applies its `params.cases`. `grade` plays the evaluation function: it receives
 * the JSON text of a call, and returns the JSON text of a result. Returns the text of the final result and of
 * each call.
 */
export async function evaluateText(body, grade, options = {}) {
  const calls = [];
  const evaluate = async (payload, cancelSignal) => {
    calls.push(chunksToString(payload));
    return resultOf(await grade(calls.at(-1), cancelSignal));
  };
  return { result: chunksToString(await evaluateWithCases(requestOf(body), evaluate, options)), calls };
}
