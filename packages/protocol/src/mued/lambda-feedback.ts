// The Lambda Feedback platform's extension to µEd, which travels under `vendorExtensions["x-lf"]`.
import { mergeObjects, objectOf } from "../json/compose.ts";
import { fieldAt, kindOf, readObject } from "../json/outline.ts";
import type { JsonText } from "../json/text.ts";

const EXTENSION_PATH = "configuration.vendorExtensions.x-lf";

/** The function's `params`, gathered from a request's `configuration`. */
export interface Configuration {
  readonly params: JsonText | undefined;
  readonly hasExtension: boolean;
  /** Converts a path such as `params.atol` to the place in the request that the value came from. */
  sourceOf(path: string): string;
}

/** `configuration.params` takes precedence over the extension, field by field. */
export function readConfiguration(configuration: JsonText | undefined): Configuration {
  const params = fieldAt(configuration, "params");
  const extension = fieldAt(configuration, "vendorExtensions", "x-lf");
  if (!extension) return { params, hasExtension: false, sourceOf: (path) => `configuration.${path}` };

  const context = fieldAt(extension, "submissionContext");
  const submissions = fieldAt(context, "submissionsPerStudentPerResponseArea");
  const platformParams = objectOf({
    cases: fieldAt(extension, "cases"),
    symbols: fieldAt(extension, "symbols"),
    submission_context: context && objectOf({ submissions_per_student_per_response_area: submissions }),
  });
  // A request can have many errors, so each object is read at most once.
  const platformFields = readObject(platformParams, () => true).members;
  let paramsFields: ReadonlyMap<string, JsonText> | undefined;
  return {
    params: mergeObjects(fieldAt(extension, "gradeParams"), platformParams, params),
    hasExtension: true,
    sourceOf(path) {
      const [, key = ""] = path.split(".");
      paramsFields ??= params && readObject(params, () => true).members;
      if (paramsFields?.has(key)) return `configuration.${path}`;
      if (!platformFields.has(key)) return path.replace("params", `${EXTENSION_PATH}.gradeParams`);
      return path.replace("params", EXTENSION_PATH).replace("submission_context", "submissionContext");
    },
  };
}

/** The `vendorExtensions` of a feedback item: those that the function returned, with `fields` added to `x-lf`. */
export function withExtension(returned: JsonText | undefined, fields: JsonText): JsonText {
  const ifObject = (text: JsonText | undefined) => (text && kindOf(text) === "object" ? text : undefined);
  const extension = mergeObjects(ifObject(fieldAt(returned, "x-lf")), fields);
  return mergeObjects(ifObject(returned), objectOf({ "x-lf": extension }));
}
