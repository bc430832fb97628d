// The Lambda Feedback platform extends µEd, an HTTP API for educational services, with fields of its own.
// These fields are sent in `vendorExtensions["x-lf"]`, which this file calls the extension.

import { allFields, fieldAt, kindOf } from "../json/read.ts";
import type { JsonText } from "../json/text.ts";
import { buildObject, mergeObjects } from "../json/write.ts";

const EXTENSION_PATH = "configuration.vendorExtensions.x-lf";

/** The evaluation function's `params`, gathered from a request's `configuration`. */
export interface Configuration {
  readonly params: JsonText | undefined;
  readonly hasExtension: boolean;
  /** Converts a path such as `params.atol` to the place in the request that the value came from. */
  toRequestPath(path: string): string;
}

/**
 * Merges the params in a request's `configuration`. If a field is in both `configuration.params` and the
 * extension, the value in `configuration.params` is used.
 */
export function readConfiguration(configuration: JsonText | undefined): Configuration {
  const params = fieldAt(configuration, "params");
  const extension = fieldAt(configuration, "vendorExtensions", "x-lf");
  if (!extension) return { params, hasExtension: false, toRequestPath: (path) => `configuration.${path}` };

  const context = fieldAt(extension, "submissionContext");
  const submissions = fieldAt(context, "submissionsPerStudentPerResponseArea");
  const platformParams = buildObject({
    cases: fieldAt(extension, "cases"),
    symbols: fieldAt(extension, "symbols"),
    submission_context: context && buildObject({ submissions_per_student_per_response_area: submissions }),
  });
  // `toRequestPath` is called for every validation error, so each object is split into its fields only once.
  const platformFields = allFields(platformParams);
  let paramsFields: ReadonlyMap<string, JsonText> | undefined;
  return {
    // `gradeParams` holds any other params for the function. Later arguments override earlier ones.
    params: mergeObjects(fieldAt(extension, "gradeParams"), platformParams, params),
    hasExtension: true,
    toRequestPath(path) {
      // `path` has the form `params.<key>...`. Find which of the three merged objects supplied the key.
      const [, key = ""] = path.split(".");
      paramsFields ??= params && allFields(params);
      if (paramsFields?.has(key)) return `configuration.${path}`;
      if (!platformFields.has(key)) return path.replace("params", `${EXTENSION_PATH}.gradeParams`);
      return path
        .replace("params", EXTENSION_PATH)
        .replace("submission_context", "submissionContext")
        .replace("submissions_per_student_per_response_area", "submissionsPerStudentPerResponseArea");
    },
  };
}

/**
 * Builds the `vendorExtensions` of a µEd response by adding `fields` under `x-lf`. `fromFunction` is the
 * `vendorExtensions` that the evaluation function returned, if any.
 */
export function withExtension(fromFunction: JsonText | undefined, fields: JsonText): JsonText {
  const ifObject = (text: JsonText | undefined) => (text && kindOf(text) === "object" ? text : undefined);
  const extension = mergeObjects(ifObject(fieldAt(fromFunction, "x-lf")), fields);
  return mergeObjects(ifObject(fromFunction), buildObject({ "x-lf": extension }));
}
