import type { FieldMap } from "./check.ts";
import type { ValidationError } from "./compiler.ts";
import { Field } from "./field.ts";
import type { TopLevelValidator } from "./top-level.ts";

/** Validates one request's params, and then each case's changes at a cost that depends only on the changes. */
export class RequestValidator {
  readonly #schema: TopLevelValidator;
  readonly #fields: ReadonlyMap<string, Field>;
  #groups: [name: string, field: Field][][] | undefined;

  constructor(schema: TopLevelValidator, params: FieldMap) {
    this.#schema = schema;
    this.#fields = this.#visibleFields(params);
  }

  /** Returns at most `limit` errors, or undefined if the params are valid once the changes are applied. */
  validate(changes: FieldMap, limit: number): ValidationError[] | undefined {
    if (changes.size === 0) return this.#schema.validate(this.#fields, this.#fields.size, limit);
    const fields = this.#visibleFields(changes);
    const addedCount = [...fields.keys()].filter((name) => !this.#fields.has(name)).length;
    this.#groups ??= this.#groupFields();
    for (const group of this.#groups) {
      const unchanged = group.find(([name]) => !changes.has(name));
      if (unchanged) fields.set(...unchanged);
    }
    return this.#schema.validate(fields, this.#fields.size + addedCount, limit);
  }

  /** Groups the fields that the schema treats alike, so that checking one field covers its whole group. */
  #groupFields(): [name: string, field: Field][][] {
    const groups = new Map<string | Field, [string, Field][]>();
    for (const [name, field] of this.#fields) {
      const key = this.#schema.names.has(name) ? field : this.#schema.signature(name, field);
      const group = groups.get(key);
      if (group) group.push([name, field]);
      else groups.set(key, [[name, field]]);
    }
    return [...groups.values()];
  }

  #visibleFields(params: FieldMap): Map<string, Field> {
    const fields = new Map<string, Field>();
    for (const [name, text] of params) if (this.#schema.isVisible(name)) fields.set(name, new Field(text));
    return fields;
  }
}
