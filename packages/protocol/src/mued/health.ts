// What µEd's health routes report.
import { ShimmyError } from "../errors.ts";
import { json, mergeObjects, overlay } from "../json/compose.ts";
import { type JsonObject, only, present, readObject, scalarOf } from "../json/outline.ts";
import { type JsonPieces, type JsonText, join, whole } from "../json/text.ts";
import type { Step } from "./steps.ts";
import { MUED_VERSIONS } from "./versions.ts";

type HealthStatus = "OK" | "DEGRADED" | "UNAVAILABLE";

export interface Health {
  readonly status: HealthStatus;
  readonly body: JsonPieces;
}

/** What the deployment can do about progress. shimmy reports progress, so the function has no say in this. */
export interface ProgressCapabilities {
  readonly supportsStreaming: boolean;
  readonly supportedProgressStages: readonly Step["stage"][];
}

/** µEd describes every 503 as an error, so a health report of that status has these too. */
const AS_ERROR = { title: "Unavailable", code: "UNAVAILABLE" };

const NO_CHAT = {
  supportsChat: false,
  supportsDataPolicy: "NOT_SUPPORTED",
  supportedLanguages: [],
  supportedModels: [],
  supportedAPIVersions: [],
};

/** From a healthcheck's result, or from the error that came in its place. */
export function evaluateHealth(outcome: JsonPieces | ShimmyError, progress?: ProgressCapabilities): Health {
  const status = statusOf(outcome);
  const message = outcome instanceof ShimmyError && status !== "OK" ? outcome.message : undefined;
  const capabilities = {
    supportsEvaluate: true,
    supportsPreSubmissionFeedback: true,
    supportsFormativeFeedback: true,
    supportsSummativeFeedback: false,
    supportsDataPolicy: "NOT_SUPPORTED",
    supportedAPIVersions: MUED_VERSIONS,
    ...progress,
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
  const hasReplied = ["FUNCTION_ERROR", "INVALID_SUBMISSION", "INVALID_RESULT"].includes(outcome.code);
  return hasReplied ? "DEGRADED" : "UNAVAILABLE";
}

export function chatHealth(result: JsonPieces, progress?: ProgressCapabilities): Health {
  const health = readObject(whole(result), only("status", "capabilities", ...Object.keys(AS_ERROR)));
  const status = (scalarOf(present(health, "status")) ?? "OK") as HealthStatus;
  const given = readObject(present(health, "capabilities") ?? json.from({}), only(...Object.keys(NO_CHAT)));
  const capabilities = mergeObjects(
    join(overlay(given, lacking(given, NO_CHAT))),
    progress && json.from(progress),
  );
  const defaults = lacking(health, { status, ...(status === "UNAVAILABLE" && AS_ERROR) });
  return { status, body: overlay(health, [...defaults, ["capabilities", capabilities]]) };
}

function lacking(given: JsonObject, defaults: object): [string, JsonText][] {
  return Object.entries(defaults).flatMap(([key, value]) =>
    present(given, key) ? [] : [[key, json.from(value)]],
  );
}
