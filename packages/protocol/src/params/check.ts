// The interface between `parseRequest` and a params schema. It imports no validator, so it is cheap to load.

import type { FieldErrors } from "../errors.ts";
import { readObject } from "../json/read.ts";
import type { JsonChunks, JsonText } from "../json/text.ts";
import { setFields } from "../json/write.ts";

export type FieldMap = ReadonlyMap<string, JsonText>;

/** Either the fields to add or replace, or `faults`: the error messages by paths such as `params.atol`. */
export type CheckResult = { defaults: FieldMap } | { faults: FieldErrors };

/** Validates a request's `params`, and supplies their defaults. */
export interface CheckParams {
  /** Checks one set of params. `parseRequest` leaves out `cases` and `override_eval_feedback`. */
  (params: FieldMap): CheckResult;
  /**
   * If present, `parseRequest` calls this instead, once and with every field. The returned function checks
   * the params with one case's changes, and can reuse its work on the unchanged fields.
   */
  readonly prepare?: (params: FieldMap) => (changes: FieldMap) => CheckResult;
}

/** Returns a request's params with `changes`, the fields that one case overrides, and with the defaults. */
export type CompleteParams = (changes: FieldMap) => { params: JsonChunks } | { errors: FieldErrors };

/** shimmy reads these params itself, so an author's schema does not have to declare them. */
const CASE_FIELDS = ["cases", "override_eval_feedback"];

/** Reads a request's params once, so that they can be checked and completed for each of its cases. */
export function createParamsCompleter(params: JsonText, check: CheckParams): CompleteParams {
  const base = readObject(params, () => true);
  const checkChanges =
    check.prepare?.(base.fields) ??
    ((changes: FieldMap) =>
      check(new Map([...base.fields, ...changes].filter(([name]) => !CASE_FIELDS.includes(name)))));
  return (changes) => {
    const result = checkChanges(changes);
    if ("faults" in result) return { errors: result.faults };
    return { params: setFields(base, new Map([...changes, ...result.defaults])) };
  };
}
