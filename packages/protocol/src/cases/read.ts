import { describeFields } from "../errors.ts";
import { json, overlay } from "../json/compose.ts";
import { type JsonObject, kindOf, only, present, readArray, readObject, scalarOf } from "../json/outline.ts";
import type { JsonPieces, JsonText } from "../json/text.ts";
import type { CompleteParams } from "../params/check.ts";
import { MAX_CASES } from "../schemas.ts";

export interface UsableCase {
  /** The request, with this case's answer and params. */
  readonly payload: JsonPieces;
  readonly feedback: JsonText;
  readonly mark: boolean | "none" | "invalid";
  readonly appendsFeedback: boolean;
  /** Whether it has `params` that cannot be used. It is tried without them, as by the Go shim. */
  readonly hasUnusableParams: boolean;
}

export type Case = UsableCase | { readonly problem: string };

/** With no params, it has the request's. */
type PayloadFor = (answer: JsonText, params?: JsonPieces) => JsonPieces;

const CASES = only("cases");
const CASE_MEMBERS = only("answer", "feedback", "mark", "params");

/** The elements of `params.cases`, up to one more than is allowed. */
export function findCases(params: JsonText): JsonText[] {
  const cases = readObject(params, CASES).members.get("cases");
  return cases ? readArray(cases, MAX_CASES + 1) : [];
}

export function readCases(
  texts: JsonText[],
  params: JsonText,
  payloadFor: PayloadFor,
  complete?: CompleteParams,
): Case[] {
  if (texts.length === 0) return [];
  const cases = texts.map((text) => {
    const entry = readObject(text, CASE_MEMBERS);
    const ownParams = entry.members.get("params");
    return { entry, changes: ownParams ? readObject(ownParams, () => true).members : new Map() };
  });
  const changedKeys = new Set<string>(cases.flatMap(({ changes }) => [...changes.keys()]));
  let base: JsonObject | undefined;
  const merge: CompleteParams =
    complete ??
    ((changes) => {
      base ??= readObject(params, (key) => changedKeys.has(key));
      return { params: overlay(base, changes) };
    });

  return cases.map(({ entry, changes }) => {
    const answer = present(entry, "answer");
    const feedback = present(entry, "feedback");
    if (kindOf(entry.text) !== "object") return { problem: "Case is not an object" };
    if (!answer) return { problem: "Missing answer field" };
    const mark = readMark(entry);
    if (!feedback && typeof mark !== "boolean") return { problem: "Missing feedback field" };
    const merged = changes.size > 0 ? merge(changes) : { params: undefined };
    if ("faults" in merged) return { problem: `Invalid params field: ${describeFields(merged.faults)}` };
    return {
      payload: payloadFor(answer, merged.params),
      feedback: feedback ?? json.from(""),
      mark,
      appendsFeedback: scalarOf(changes.get("override_eval_feedback")) === true,
      hasUnusableParams: kindOf(present(entry, "params") ?? entry.text) !== "object",
    };
  });
}

function readMark(entry: JsonObject): UsableCase["mark"] {
  const text = present(entry, "mark");
  if (!text) return "none";
  const mark = scalarOf(text);
  if (mark === 1 || mark === true || mark === "1") return true;
  if (mark === 0 || mark === false || mark === "0") return false;
  return "invalid";
}
