// The package's functions on strings, so that a test shows the exact text.
import { evaluateWithCases, readReply, readRequest, stringify } from "../src/index.ts";

export const bytesOf = (text) => new TextEncoder().encode(text);

export const requestOf = (body, command = "eval") => readRequest(command, bytesOf(body));

export const resultOf = (result, command = "eval") =>
  readReply(command, { bytes: bytesOf(`{"result":${result}}`) });

/** The `error` member of the response that the failure of `action` becomes. */
export function errorOf(action) {
  try {
    action();
  } catch (error) {
    return JSON.parse(stringify(error.toBody())).error;
  }
  throw new Error("it did not fail");
}

/** Evaluates a body with `grade`, which maps a call's text to a result's. Returns both kinds of text. */
export async function evaluateText(body, grade, options = {}) {
  const calls = [];
  const evaluate = async (payload, unneeded) => {
    calls.push(stringify(payload));
    return resultOf(await grade(calls.at(-1), unneeded));
  };
  return { result: stringify(await evaluateWithCases(requestOf(body), evaluate, options)), calls };
}
