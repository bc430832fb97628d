// Converts validation errors to messages for each field.
import type { TValidationError } from "typebox/error";
import { Locale } from "typebox/system";
import type { FieldError } from "../validator.ts";
import type { ValidationError } from "./compiler.ts";
import type { Translate } from "./languages.ts";

/** These keywords only repeat that something within them failed, which has an error of its own. */
const SUMMARY_KEYWORDS = ["additionalProperties", "propertyNames", "if"];
const MAX_KEY_LENGTH = 100;

/**
 * `declaredNames` are the names in all of the schema's `properties`. When one property is invalid, its valid
 * siblings also count as unevaluated, and it would mislead to report them as not allowed.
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
    const at = (...keys: string[]) =>
      ["params", ...path, ...keys].map((key) => key.slice(0, MAX_KEY_LENGTH)).join(".");
    if (keyword === "invalid") return [[at(), "is not valid"]];
    switch (error.keyword) {
      case "required":
        return error.params.requiredProperties.map((name) => [at(name), translate?.(error) ?? "is required"]);
      case "unevaluatedProperties": {
        const hasOtherCause = causes.some((other) => isOtherErrorWithin(other, path));
        return error.params.unevaluatedProperties
          .slice(0, limit)
          .map(String)
          .filter((name) => !(hasOtherCause && declaredNames.has(name)))
          .map((name) => [at(name), translate?.(error) ?? "is not allowed"]);
      }
      case "boolean": {
        const unknown = { keyword: "additionalProperties", params: { additionalProperties: path.slice(-1) } };
        return [[at(), translate?.(unknown as TValidationError) ?? "is not allowed"]];
      }
      case "enum":
        return [[at(), `${(translate ?? Locale.en_US)(error)}: ${error.params.allowedValues.join()}`]];
      default:
        return [[at(), (translate ?? Locale.en_US)(error)]];
    }
  });
  return messages.slice(0, limit);
}

/** Whether an error is in the object at `path`, and is not about that object's own unevaluated properties. */
function isOtherErrorWithin(error: ValidationError, path: readonly string[]): boolean {
  const minDepth = path.length + (error.keyword === "unevaluatedProperties" ? 1 : 0);
  return error.path.length >= minDepth && path.every((key, index) => key === error.path[index]);
}
