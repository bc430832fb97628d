import type { FieldMap } from "./check.ts";
import type { ValidationError } from "./compiler.ts";
import { Field } from "./field.ts";
import type { TopLevelValidator } from "./top-level.ts";

/**
 * Validates one request's params against the function's schema, and then validates them again for each case.
 * A case is an element of `params.cases`, and may override some of the params. A request can have hundreds of
 * cases, so most of the fields that a case leaves unchanged are not checked again.
 */
export class IncrementalValidator {
  readonly #validator: TopLevelValidator;
  readonly #fields: ReadonlyMap<string, Field>;
  #groups: [name: string, field: Field][][] | undefined;

  constructor(validator: TopLevelValidator, params: FieldMap) {
    this.#validator = validator;
    this.#fields = this.#visibleFields(params);
  }

  /**
   * Validates the params with `changes` applied. `changes` holds the fields that one case overrides, and is
   * empty for the request's own params. Returns at most `limit` errors, or undefined if the params are valid.
   */
  validate(changes: FieldMap, limit: number): ValidationError[] | undefined {
    if (changes.size === 0) return this.#validator.validate(this.#fields, this.#fields.size, limit);
    const fields = this.#visibleFields(changes);
    const addedCount = [...fields.keys()].filter((name) => !this.#fields.has(name)).length;
    // Besides the changed fields, only one unchanged field from each group is validated. The validator still
    // gets the full number of fields, which keywords such as `maxProperties` need.
    this.#groups ??= this.#groupFields();
    for (const group of this.#groups) {
      const unchanged = group.find(([name]) => !changes.has(name));
      if (unchanged) fields.set(...unchanged);
    }
    return this.#validator.validate(fields, this.#fields.size + addedCount, limit);
  }

  /** Groups the fields that the schema treats alike, so that checking one field covers its whole group. */
  #groupFields(): [name: string, field: Field][][] {
    const groups = new Map<string | Field, [string, Field][]>();
    for (const [name, field] of this.#fields) {
      // A field that the schema mentions by name gets a group of its own, so the `Field` object is used as
      // the map key. Other fields share a group if they have the same signature, which means that they pass
      // and fail the same parts of the schema.
      const key = this.#validator.mentionedNames.has(name) ? field : this.#validator.signature(name, field);
      const group = groups.get(key);
      if (group) group.push([name, field]);
      else groups.set(key, [[name, field]]);
    }
    return [...groups.values()];
  }

  /**
   * Returns the fields that the schema applies to. A reserved field, such as `cases`, is left out unless the
   * schema mentions it.
   */
  #visibleFields(params: FieldMap): Map<string, Field> {
    const fields = new Map<string, Field>();
    for (const [name, text] of params) if (this.#validator.isVisible(name)) fields.set(name, new Field(text));
    return fields;
  }
}
