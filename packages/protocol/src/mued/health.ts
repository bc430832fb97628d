// Builds the bodies of `/evaluate/health` and `/chat/health` in µEd, an HTTP API for educational services.
import { ShimmyError } from "../errors.ts";
import { fieldAt, type JsonObject, keyIn, nonNullField, parseScalar, readObject } from "../json/read.ts";
import { concat, concatIfNeeded, type JsonChunks, type JsonText } from "../json/text.ts";
import { json, mergeObjects, setFields } from "../json/write.ts";
import type { Step } from "./progress.ts";
import { MUED_VERSIONS } from "./versions.ts";

type HealthStatus = "OK" | "DEGRADED" | "UNAVAILABLE";

/** A µEd health report: the body to send, and the `status` in it. */
export interface Health {
  readonly status: HealthStatus;
  readonly body: JsonChunks;
}

/**
 * The capabilities that describe progress reporting. shimmy is what sends progress to the client, so these
 * values override any that the function reports.
 */
interface ProgressCapabilities {
  readonly supportsStreaming: boolean;
  readonly supportedProgressStages: readonly Step["stage"][];
}

/**
 * An `UNAVAILABLE` report is sent with HTTP status 503. µEd requires every 503 body to be an error object, so
 * the report also gets these fields.
 */
const UNAVAILABLE_ERROR_FIELDS = { title: "Unavailable", code: "UNAVAILABLE" };

const DEFAULT_CHAT_CAPABILITIES = {
  supportsChat: false,
  supportsDataPolicy: "NOT_SUPPORTED",
  supportedLanguages: [],
  supportedModels: [],
  supportedAPIVersions: [],
};

/** Builds the report for `/evaluate/health` from the result of a `healthcheck` call, or from its error. */
export function evaluateHealth(
  healthcheck: JsonChunks | ShimmyError,
  progress?: ProgressCapabilities,
): Health {
  const status = healthStatus(healthcheck);
  const message = healthcheck instanceof ShimmyError && status !== "OK" ? healthcheck.message : undefined;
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
    body: [
      json.from({ status, message, capabilities, ...(status === "UNAVAILABLE" && UNAVAILABLE_ERROR_FIELDS) }),
    ],
  };
}

function healthStatus(healthcheck: JsonChunks | ShimmyError): HealthStatus {
  if (!(healthcheck instanceof ShimmyError)) {
    return parseScalar(fieldAt(concatIfNeeded(healthcheck), "tests_passed")) ? "OK" : "DEGRADED";
  }
  // A function need not implement `healthcheck`. A "method not found" reply still shows that it is running.
  if (healthcheck.details.lacksMethod) return "OK";
  const hasReplied = ["FUNCTION_ERROR", "INVALID_SUBMISSION", "INVALID_RESULT"].includes(healthcheck.code);
  return hasReplied ? "DEGRADED" : "UNAVAILABLE";
}

/** Builds the report for `/chat/health` from the function's result, adding defaults for missing fields. */
export function chatHealth(result: JsonChunks, progress?: ProgressCapabilities): Health {
  const health = readObject(
    concatIfNeeded(result),
    keyIn("status", "capabilities", ...Object.keys(UNAVAILABLE_ERROR_FIELDS)),
  );
  const status = (parseScalar(nonNullField(health, "status")) ?? "OK") as HealthStatus;
  const reportedCapabilities = readObject(
    nonNullField(health, "capabilities") ?? json.from({}),
    keyIn(...Object.keys(DEFAULT_CHAT_CAPABILITIES)),
  );
  const capabilities = mergeObjects(
    concat(setFields(reportedCapabilities, missingDefaults(reportedCapabilities, DEFAULT_CHAT_CAPABILITIES))),
    progress && json.from(progress),
  );
  const defaults = missingDefaults(health, {
    status,
    ...(status === "UNAVAILABLE" && UNAVAILABLE_ERROR_FIELDS),
  });
  return { status, body: setFields(health, [...defaults, ["capabilities", capabilities]]) };
}

/** Returns the defaults of the fields that are missing or null in the object. */
function missingDefaults(object: JsonObject, defaults: object): [string, JsonText][] {
  return Object.entries(defaults).flatMap(([key, value]) =>
    nonNullField(object, key) ? [] : [[key, json.from(value)]],
  );
}
