// The Lambda Feedback platform extends µEd, an HTTP API for educational services, with fields of its own.
// They are sent in `vendorExtensions["x-lf"]`, which this file calls the extension.

import { allFields, fieldAt, kindOf } from "../json/read.ts";
import type { JsonText } from "../json/text.ts";
import { buildObject, mergeObjects } from "../json/write.ts";

const EXTENSION_PATH = "configuration.vendorExtensions.x-lf";

/** The function's `params`, gathered from a request's `configuration`. */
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
  // `toRequestPath` is called for every validation error, so the fields that it looks up are cached.
  const platformFields = allFields(platformParams);
  let paramsFields: ReadonlyMap<string, JsonText> | undefined;
  return {
    params: mergeObjects(fieldAt(extension, "gradeParams"), platformParams, params),
    hasExtension: true,
    toRequestPath(path) {
      const [, key = ""] = path.split(".");
      paramsFields ??= params && allFields(params);
      if (paramsFields?.has(key)) return `configuration.${path}`;
      if (!platformFields.has(key)) return path.replace("params", `${EXTENSION_PATH}.gradeParams`);
      return path.replace("params", EXTENSION_PATH).replace("submission_context", "submissionContext");
    },
  };
}

/** Returns the `vendorExtensions` that the function `returned`, with `fields` added under `x-lf`. */
export function withExtension(returned: JsonText | undefined, fields: JsonText): JsonText {
  const ifObject = (text: JsonText | undefined) => (text && kindOf(text) === "object" ? text : undefined);
  const extension = mergeObjects(ifObject(fieldAt(returned, "x-lf")), fields);
  return mergeObjects(ifObject(returned), buildObject({ "x-lf": extension }));
}
