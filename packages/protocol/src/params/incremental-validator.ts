import type { FieldMap } from "./check.ts";
import type { ValidationError } from "./compiler.ts";
import { Field } from "./field.ts";
import type { TopLevelValidator } from "./top-level.ts";

/**
 * Validates one request's params, and then the same params with the changes that each element of
 * `params.cases` makes. A request can have hundreds of cases, so unchanged fields are not all checked again.
 */
export class IncrementalValidator {
  readonly #validator: TopLevelValidator;
  readonly #fields: ReadonlyMap<string, Field>;
  #groups: [name: string, field: Field][][] | undefined;

  constructor(validator: TopLevelValidator, params: FieldMap) {
    this.#validator = validator;
    this.#fields = this.#visibleFields(params);
  }

  /** Returns at most `limit` errors, or undefined if the params are valid once the changes are applied. */
  validate(changes: FieldMap, limit: number): ValidationError[] | undefined {
    if (changes.size === 0) return this.#validator.validate(this.#fields, this.#fields.size, limit);
    const fields = this.#visibleFields(changes);
    const addedCount = [...fields.keys()].filter((name) => !this.#fields.has(name)).length;
    // The schema treats all fields in a group alike, so only one unchanged field from each group is
    // validated.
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
      // A field that the schema mentions by name gets a group of its own.
      const key = this.#validator.mentionedNames.has(name) ? field : this.#validator.signature(name, field);
      const group = groups.get(key);
      if (group) group.push([name, field]);
      else groups.set(key, [[name, field]]);
    }
    return [...groups.values()];
  }

  /** Leaves out the reserved fields, such as `cases`, that the schema does not mention. */
  #visibleFields(params: FieldMap): Map<string, Field> {
    const fields = new Map<string, Field>();
    for (const [name, text] of params) if (this.#validator.isVisible(name)) fields.set(name, new Field(text));
    return fields;
  }
}
