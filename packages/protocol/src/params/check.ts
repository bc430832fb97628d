// The interface between `parseRequest` and a function's JSON Schema for `params`. This file imports no
// validator, so it is cheap to load. A case is an element of `params.cases`, and may override some params.

import type { FieldErrors } from "../errors.ts";
import { readObject } from "../json/read.ts";
import type { JsonChunks, JsonText } from "../json/text.ts";
import { setFields } from "../json/write.ts";

export type FieldMap = ReadonlyMap<string, JsonText>;

/**
 * For valid params, `defaults` has the fields to add or replace. For invalid params, `faults` has the error
 * messages, keyed by paths such as `params.atol`.
 */
export type CheckResult = { defaults: FieldMap } | { faults: FieldErrors };

/** Validates a request's `params`, and supplies their defaults. */
export interface CheckParams {
  /** Checks one set of params. `parseRequest` leaves out `cases` and `override_eval_feedback`. */
  (params: FieldMap): CheckResult;
  /**
   * An optional, faster way to check a request that has cases. If it is defined, `parseRequest` calls it once
   * with all of the request's params, instead of calling the checker itself. The returned function checks the
   * params with one case's changes applied, and can reuse its results for the unchanged fields.
   */
  readonly prepare?: (params: FieldMap) => (changes: FieldMap) => CheckResult;
}

/**
 * Applies `changes`, the fields that one case overrides, to a request's params. Returns the params with their
 * defaults added, or the validation errors.
 */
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
