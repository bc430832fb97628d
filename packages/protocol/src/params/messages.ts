// Converts validation errors to messages for each field.
import type { TValidationError } from "typebox/error";
import { Locale } from "typebox/system";
import type { FieldError } from "../validator.ts";
import type { ValidationError } from "./compiler.ts";
import type { Translate } from "./languages.ts";

/**
 * An error for one of these keywords only says that a subschema failed, and that failure has its own error.
 */
const SUMMARY_KEYWORDS = ["additionalProperties", "propertyNames", "if"];
const MAX_KEY_LENGTH = 100;

/**
 * Returns at most `limit` messages, each with the path of its field.
 *
 * `declaredNames` has every property name that the schema declares. When one property is invalid, JSON Schema
 * counts its valid siblings as unevaluated, so they fail `unevaluatedProperties` too. Reporting them as "not
 * allowed" would be misleading, so declared names are left out in that situation.
 */
export function describeErrors(
  errors: readonly ValidationError[],
  declaredNames: ReadonlySet<string>,
  limit: number,
  translate?: Translate,
): FieldError[] {
  const causes = errors.filter(({ keyword }) => !SUMMARY_KEYWORDS.includes(keyword));
  const messages = causes.flatMap(({ keyword, params, path }): FieldError[] => {
    const error = { keyword, params } as TValidationError;
    const fieldPath = (...keys: string[]) =>
      ["params", ...path, ...keys].map((key) => key.slice(0, MAX_KEY_LENGTH)).join(".");
    // `Field` reports this keyword for an invalid value whose errors could not be collected.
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
        // For a translation, the message about an unknown property is the closest to "is not allowed".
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

/** Whether an error is in the object at `path`, and is not about that object's own unevaluated properties. */
function isOtherErrorWithin(error: ValidationError, path: readonly string[]): boolean {
  const minDepth = path.length + (error.keyword === "unevaluatedProperties" ? 1 : 0);
  return error.path.length >= minDepth && path.every((key, index) => key === error.path[index]);
}
