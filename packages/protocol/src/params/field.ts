import type { JsonText } from "../json/text.ts";
import type { ValidationError, Validator } from "./compiler.ts";
import { equalityKey, parseValue } from "./values.ts";

/** The most validation errors to collect. This limits an error response's size and the work to build it. */
export const MAX_ERRORS = 1000;

/**
 * The value of one top-level field of `params`. The params are validated again for each element of
 * `params.cases`, so this class caches the parsed value and the result of each validator.
 */
export class Field {
  readonly #text: JsonText;
  #value: unknown;
  #equalityKey: string | undefined;
  #results: { validator: Validator; isValid: boolean; errors?: ValidationError[] }[] = [];

  constructor(text: JsonText) {
    this.#text = text;
  }

  /** A string that two fields share exactly when JSON Schema considers their values equal. */
  get equalityKey(): string {
    this.#equalityKey ??= equalityKey(this.#parse());
    return this.#equalityKey;
  }

  satisfies(validator: Validator): boolean {
    return this.#resultOf(validator).isValid;
  }

  /** Returns at least one error. Call this method only if the field does not satisfy the validator. */
  errors(validator: Validator): ValidationError[] {
    const result = this.#resultOf(validator);
    result.errors ??= validator.errors(this.#parse(), MAX_ERRORS);
    // A validator may find no errors in an invalid value that is nested too deeply, so a generic one is used.
    return result.errors.length > 0 ? result.errors : [{ keyword: "invalid", path: [], params: {} }];
  }

  #resultOf(validator: Validator) {
    let result = this.#results.find((each) => each.validator === validator);
    if (!result) {
      result = { validator, isValid: validator.test(this.#parse()) };
      // `push` would reserve spare capacity, which wastes memory if `params` has very many fields.
      this.#results = this.#results.concat(result);
    }
    return result;
  }

  #parse(): unknown {
    this.#value ??= parseValue(this.#text);
    return this.#value;
  }
}
