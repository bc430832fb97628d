// Converts the errors from validating a request's `params` into messages about individual fields.
import type { TValidationError } from "typebox/error";
import { Locale } from "typebox/system";
import type { FieldError } from "../validator.ts";
import type { ValidationError } from "./compiler.ts";
import type { Translate } from "./languages.ts";

/**
 * An error for one of these keywords says only that a subschema failed. Such an error is left out, because
 * the subschema reports a more specific error of its own.
 */
const SUMMARY_KEYWORDS = ["additionalProperties", "propertyNames", "if"];
/** Longer keys are truncated in a field's path, because a client can send a key of any length. */
const MAX_KEY_LENGTH = 100;

/**
 * Returns at most `limit` messages, each with the path of its field. Without `translate`, the messages are in
 * English.
 *
 * `declaredNames` has every property name that the schema declares. When a subschema fails, JSON Schema
 * counts all of its properties as unevaluated, so even the valid ones fail `unevaluatedProperties`. Declared
 * names are therefore not reported as "not allowed" if their object also has another error.
 */
export function describeErrors(
  errors: readonly ValidationError[],
  declaredNames: ReadonlySet<string>,
  limit: number,
  translate?: Translate,
): FieldError[] {
  const causes = errors.filter(({ keyword }) => !SUMMARY_KEYWORDS.includes(keyword));
  const messages = causes.flatMap(({ keyword, params, path }): FieldError[] => {
    // This `params` holds the error's details, such as a limit. It is not the request's `params`.
    const error = { keyword, params } as TValidationError;
    const fieldPath = (...keys: string[]) =>
      ["params", ...path, ...keys].map((key) => key.slice(0, MAX_KEY_LENGTH)).join(".");
    // "invalid" is not a JSON Schema keyword. field.ts uses it when a value's errors could not be collected.
    if (keyword === "invalid") return [[fieldPath(), "is not valid"]];
    switch (error.keyword) {
      case "required":
        return error.params.requiredProperties.map((name) => [
          fieldPath(name),
          translate?.(error) ?? "is required",
        ]);
      case "unevaluatedProperties": {
        const hasOtherCause = causes.some((other) => isOtherErrorWithin(other, path));
        return error.params.unevaluatedProperties
          .slice(0, limit)
          .map(String)
          .filter((name) => !(hasOtherCause && declaredNames.has(name)))
          .map((name) => [fieldPath(name), translate?.(error) ?? "is not allowed"]);
      }
      // TypeBox reports this keyword when the schema is `false`, which allows no value.
      case "boolean": {
        // Of TypeBox's translated messages, the one for an unknown property is closest to "is not allowed".
        const unknownProperty = {
          keyword: "additionalProperties",
          params: { additionalProperties: path.slice(-1) },
        };
        return [[fieldPath(), translate?.(unknownProperty as TValidationError) ?? "is not allowed"]];
      }
      case "enum":
        return [[fieldPath(), `${(translate ?? Locale.en_US)(error)}: ${error.params.allowedValues.join()}`]];
      default:
        return [[fieldPath(), (translate ?? Locale.en_US)(error)]];
    }
  });
  return messages.slice(0, limit);
}

/**
 * Whether `error` is about the object at `path` or a value inside that object. The object's own
 * `unevaluatedProperties` error does not count.
 */
function isOtherErrorWithin(error: ValidationError, path: readonly string[]): boolean {
  const minDepth = path.length + (error.keyword === "unevaluatedProperties" ? 1 : 0);
  return error.path.length >= minDepth && path.every((key, index) => key === error.path[index]);
}
