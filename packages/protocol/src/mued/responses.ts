// How shimmy's results read in µEd's terms. Values are passed on as the function wrote them.
import type { Method } from "../commands.ts";
import { ShimmyError } from "../errors.ts";
import { commaSeparated, json, overlay } from "../json/compose.ts";
import {
  type JsonObject,
  kindOf,
  membersBesides,
  only,
  present,
  readObject,
  scalarOf,
} from "../json/outline.ts";
import { decode, type JsonPieces, type JsonText, join } from "../json/text.ts";
import { MUED_VERSIONS } from "./versions.ts";

type HealthStatus = "OK" | "DEGRADED" | "UNAVAILABLE";

export interface Health {
  readonly status: HealthStatus;
  readonly body: JsonPieces;
}

const NULL = json.from(null);
const TRANSLATED = ["is_correct", "feedback", "response_latex", "response_simplified", "matched_case"];
/** A result's own member must not stand in for one of these: the mark comes from `is_correct` alone. */
const WRITTEN = ["awardedPoints", "message", "responseLatex", "responseSimplified", "matchedCase"];

/** µEd describes every 503 as an error, so a health report of that status has these too. */
const AS_ERROR = { title: "Unavailable", code: "UNAVAILABLE" };

const NO_CHAT = {
  supportsChat: false,
  supportsDataPolicy: "NOT_SUPPORTED",
  supportedLanguages: [],
  supportedModels: [],
  supportedAPIVersions: [],
};

/** The body that answers `/evaluate` or `/chat`. */
export function muedResult(method: Method, result: JsonPieces): JsonPieces {
  if (method === "preview") return json`[{"preSubmissionFeedback":${result}}]`;
  const text = whole(result);
  if (method === "eval") return json`[{${feedbackOf(text)}}]`;
  const chat = readObject(text, only("output", "metadata"));
  const metadata = present(chat, "metadata");
  return json`{"output":${present(chat, "output") ?? NULL}${metadata ? json`,"metadata":${metadata}` : []}}`;
}

function feedbackOf(text: JsonText): JsonPieces {
  const result = readObject(text, only(...TRANSLATED));
  const [feedback, matched] = [present(result, "feedback"), present(result, "matched_case")];
  const message = !feedback ? NULL : kindOf(feedback) === "string" ? feedback : json.from(decode(feedback));
  return commaSeparated([
    json`"awardedPoints":${scalarOf(present(result, "is_correct")) === true ? 1 : 0},"message":${message}`,
    json`"responseLatex":${present(result, "response_latex") ?? NULL}`,
    json`"responseSimplified":${present(result, "response_simplified") ?? NULL}`,
    matched ? json`"matchedCase":${matched}` : [],
    ...membersBesides(text, [...TRANSLATED, ...WRITTEN]).map((run) => [run]),
  ]);
}

/** From a healthcheck's result, or from the error that came in its place. */
export function evaluateHealth(outcome: JsonPieces | ShimmyError): Health {
  const status = statusOf(outcome);
  const message = outcome instanceof ShimmyError && status !== "OK" ? outcome.message : undefined;
  const capabilities = {
    supportsEvaluate: true,
    supportsPreSubmissionFeedback: true,
    supportsFormativeFeedback: true,
    supportsSummativeFeedback: false,
    supportsDataPolicy: "NOT_SUPPORTED",
    supportedAPIVersions: MUED_VERSIONS,
  };
  return {
    status,
    body: [json.from({ status, message, capabilities, ...(status === "UNAVAILABLE" && AS_ERROR) })],
  };
}

function statusOf(outcome: JsonPieces | ShimmyError): HealthStatus {
  if (!(outcome instanceof ShimmyError)) {
    return scalarOf(present(readObject(whole(outcome), only("tests_passed")), "tests_passed"))
      ? "OK"
      : "DEGRADED";
  }
  if (outcome.details.lacksMethod) return "OK";
  return outcome.code === "FUNCTION_ERROR" || outcome.code === "INVALID_RESULT" ? "DEGRADED" : "UNAVAILABLE";
}

export function chatHealth(result: JsonPieces): Health {
  const health = readObject(whole(result), only("status", "capabilities", ...Object.keys(AS_ERROR)));
  const status = (scalarOf(present(health, "status")) ?? "OK") as HealthStatus;
  const given = readObject(present(health, "capabilities") ?? json.from({}), only(...Object.keys(NO_CHAT)));
  const capabilities = join(overlay(given, lacking(given, NO_CHAT)));
  const defaults = lacking(health, { status, ...(status === "UNAVAILABLE" && AS_ERROR) });
  return { status, body: overlay(health, [...defaults, ["capabilities", capabilities]]) };
}

function lacking(given: JsonObject, defaults: object): [string, JsonText][] {
  return Object.entries(defaults).flatMap(([key, value]) =>
    present(given, key) ? [] : [[key, json.from(value)]],
  );
}

/** Most results are in one piece already, and may be large. */
export function whole(pieces: JsonPieces): JsonText {
  return pieces.length === 1 ? (pieces[0] as JsonText) : join(pieces);
}
