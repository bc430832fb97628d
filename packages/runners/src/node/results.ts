// Checks what an evaluation function returns, and converts it to a value that JSON can represent.
import { inspect } from "node:util";
import { RunnerError } from "./errors.ts";

/** An error message shows at most this many characters of a value. */
const MAX_SHOWN_LENGTH = 200;

/**
 * Converts an evaluation function's return value to an object with `is_correct`. A bare boolean is accepted
 * too. Throws if `is_correct` is missing or is not a boolean, such as 1 or "false".
 */
export function evaluationResult(returned: unknown, functionName: string): unknown {
  // `toJsonValue` would reject undefined, but the error below is more helpful for a missing `return`.
  const result = returned === undefined ? returned : toJsonValue(returned);
  if (typeof result === "boolean") return { is_correct: result };
  if (typeof result !== "object" || result === null || !("is_correct" in result)) {
    throw new RunnerError(
      `${functionName} must return true, false or an object with is_correct, but it returned ${show(returned)}`,
    );
  }
  if (typeof result.is_correct !== "boolean")
    throw new RunnerError(`is_correct must be true or false, but it is ${show(result.is_correct)}`);
  return result;
}

/**
 * Returns a deep copy that contains only JSON values. An object with a `toJSON` method is replaced by that
 * method's result. Typed arrays and sets become arrays, and properties that are undefined are left out. Throws for any
 * other value that JSON cannot represent, such as NaN or a Map, which `JSON.stringify` would silently change.
 * `path` names the value in error messages. `ancestors` holds the objects that contain the value, to detect
 * cycles.
 */
export function toJsonValue(original: unknown, path = "result", ancestors = new Set<unknown>()): unknown {
  const value = hasToJson(original) ? original.toJSON() : original;
  if (value === null || typeof value === "string" || typeof value === "boolean" || Number.isFinite(value))
    return value;
  // Before version 21, Node cannot write a number that is too large for a double.
  if (typeof value === "bigint" && "rawJSON" in JSON)
    return (JSON.rawJSON as (text: string) => unknown)(`${value}`);
  const isList =
    Array.isArray(value) ||
    value instanceof Set ||
    (ArrayBuffer.isView(value) && !(value instanceof DataView));
  if (!isList && Object.prototype.toString.call(value) !== "[object Object]")
    throw new RunnerError(`${path} is ${show(value)} (${typeof value}), which JSON cannot represent`);
  if (ancestors.has(value)) throw new RunnerError(`${path} contains itself, which JSON cannot represent`);

  ancestors.add(value);
  const copy = isList
    ? Array.from(value as unknown[], (item, index) => toJsonValue(item, `${path}[${index}]`, ancestors))
    : Object.fromEntries(
        Object.entries(value as object)
          .filter(([, item]) => item !== undefined)
          .map(([key, item]) => [key, toJsonValue(item, `${path}.${key}`, ancestors)]),
      );
  ancestors.delete(value);
  return copy;
}

function hasToJson(value: unknown): value is { toJSON(): unknown } {
  return typeof (value as { toJSON?: unknown } | undefined)?.toJSON === "function";
}

function show(value: unknown): string {
  return inspect(value, { depth: 1, breakLength: Number.POSITIVE_INFINITY }).slice(0, MAX_SHOWN_LENGTH);
}
