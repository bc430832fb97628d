// The interface between `parseRequest` and a function's JSON Schema for `params`. This file imports no
// validator, so it is cheap to load. A case is an element of `params.cases`: an alternative answer, which may
// override some params.

import type { FieldErrors } from "../errors.ts";
import { readObject } from "../json/read.ts";
import type { JsonChunks, JsonText } from "../json/text.ts";
import { setFields } from "../json/write.ts";

/** The fields of a JSON object, by name. Each value is unparsed JSON text. */
export type FieldMap = ReadonlyMap<string, JsonText>;

/**
 * For valid params, `defaults` has the fields to set: each missing field that has a default, and each object
 * field that had defaults added inside it. For invalid params, `faults` has the error messages, keyed by
 * paths such as `params.atol`.
 */
export type CheckResult = { defaults: FieldMap } | { faults: FieldErrors };

/** Validates a request's `params`, and supplies their defaults. */
export interface CheckParams {
  /** Checks one set of params. `parseRequest` leaves out `cases` and `override_eval_feedback`. */
  (params: FieldMap): CheckResult;
  /**
   * An optional, faster way to check a request that has cases. If `prepare` is defined, `parseRequest` never
   * calls the signature above. Instead, it calls `prepare` once with all of the request's params, including
   * `cases` and `override_eval_feedback`. The returned function checks the params with one case's changes
   * applied, and can reuse earlier results for the unchanged fields. If `changes` is empty, the request's own
   * params are checked.
   */
  readonly prepare?: (params: FieldMap) => (changes: FieldMap) => CheckResult;
}

/**
 * Applies `changes`, the fields that one case overrides, to a request's params. Returns the params with their
 * defaults added, or the validation errors.
 */
export type ParamsCompleter = (changes: FieldMap) => { params: JsonChunks } | { errors: FieldErrors };

/** shimmy reads these params itself, so the function's schema does not have to declare them. */
const PARAMS_READ_BY_SHIMMY = ["cases", "override_eval_feedback"];

/** Reads a request's params once, and returns a function that checks them and adds their defaults. */
export function createParamsCompleter(params: JsonText, check: CheckParams): ParamsCompleter {
  const base = readObject(params, () => true);
  const checkChanges =
    check.prepare?.(base.fields) ??
    ((changes: FieldMap) =>
      check(new Map([...base.fields, ...changes].filter(([name]) => !PARAMS_READ_BY_SHIMMY.includes(name)))));
  return (changes) => {
    const result = checkChanges(changes);
    if ("faults" in result) return { errors: result.faults };
    return { params: setFields(base, new Map([...changes, ...result.defaults])) };
  };
}
