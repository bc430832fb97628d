// The interface between `readRequest` and a params schema. It imports no validator, so it is cheap to load.
import { overlay } from "../json/compose.ts";
import { readObject } from "../json/outline.ts";
import type { JsonPieces, JsonText } from "../json/text.ts";
import type { Fields } from "../validate.ts";

export type FieldMap = ReadonlyMap<string, JsonText>;

/** Either the fields to add or replace, or the error messages by paths such as `params.atol`. */
export type CheckResult = { defaults: FieldMap } | { faults: Fields };

export interface CheckParams {
  /** Checks one set of params. `readRequest` leaves out `cases` and `override_eval_feedback`. */
  (params: FieldMap): CheckResult;
  /**
   * If present, `readRequest` calls this instead, once and with every field. The returned function checks
   * the params with one case's changes, and can reuse its work on the unchanged fields.
   */
  readonly prepare?: (params: FieldMap) => (changes: FieldMap) => CheckResult;
}

/** Applies a case's changes and then the defaults to a request's params. */
export type CompleteParams = (changes: FieldMap) => { params: JsonPieces } | { faults: Fields };

const CASE_FIELDS = ["cases", "override_eval_feedback"];

export function paramsCompleter(params: JsonText, check: CheckParams): CompleteParams {
  const base = readObject(params, () => true);
  const checkChanges =
    check.prepare?.(base.members) ??
    ((changes: FieldMap) =>
      check(new Map([...base.members, ...changes].filter(([name]) => !CASE_FIELDS.includes(name)))));
  return (changes) => {
    const result = checkChanges(changes);
    return "faults" in result ? result : { params: overlay(base, new Map([...changes, ...result.defaults])) };
  };
}
