import { overlay } from "../json/compose.ts";
import type { JsonObject } from "../json/outline.ts";
import type { JsonPieces, JsonText } from "../json/text.ts";
import type { Fields } from "../validate.ts";

export type Members = ReadonlyMap<string, JsonText>;

/** Gives the members to add or replace, or the faults by their paths from `params`. */
export type CheckParams = (members: Members) => { defaults: Members } | { faults: Fields };

/** shimmy's own, which no schema needs to allow. */
const RESERVED = ["cases", "override_eval_feedback"];

/** `base`, which must have been read for every key, with a case's changes and then the defaults. */
export function completeParams(
  base: JsonObject,
  changes: Members,
  check: CheckParams,
): { params: JsonPieces } | { faults: Fields } {
  const outcome = check(new Map([...base.members, ...changes].filter(([key]) => !RESERVED.includes(key))));
  return "faults" in outcome
    ? outcome
    : { params: overlay(base, new Map([...changes, ...outcome.defaults])) };
}
