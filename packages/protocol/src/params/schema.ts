// An author's JSON Schema for `params`. It is an entry point of its own, since few use it and it is large.
import type { TLocalizedValidationError } from "typebox/error";
import { Compile, Errors, Meta, type Validator } from "typebox/schema";
import { overlay } from "../json/compose.ts";
import { kindOf, only, readObject } from "../json/outline.ts";
import { parseJson } from "../json/parse.ts";
import { decode, type JsonText, join } from "../json/text.ts";
import { groupByField } from "../validate.ts";
import type { CheckParams, Members } from "./check.ts";
import { type Translate, translatorFor } from "./languages.ts";
import { follow, unescapeKey, valuesOf, withIncluded } from "./references.ts";

const MAX_DEPTH = 64;

export class ParamsSchema {
  /** The schema as compact JSON, from which another thread can make its own. */
  readonly text: JsonText;
  readonly #validator: Validator;

  /** Takes a file's bytes in any encoding that a request may have. Throws an Error that says what is wrong. */
  constructor(bytes: Uint8Array) {
    this.text = parseJson(new Uint8Array(bytes), MAX_DEPTH);
    const schema: object = JSON.parse(decode(this.text));
    if (kindOf(this.text) !== "object") throw new Error("it is not an object");
    // TypeBox passes over what it does not understand, so a mistyped schema would check nothing.
    const [fault] = Errors(Meta["https://json-schema.org/draft/2020-12/schema"], schema)[1];
    if (fault) throw new Error(`it is not a JSON Schema (2020-12): ${fault.instancePath} ${fault.message}`);
    this.#checkReferences(schema);
    this.#validator = Compile<object>(schema);
    this.#checkDefaults();
  }

  /** For `readRequest`. Its messages follow the `Accept-Language` header. */
  checker(acceptLanguage?: string): CheckParams {
    return (members) => {
      const defaults = this.#defaultsFor(members, [this.text]);
      const value = Object.fromEntries(
        [...members, ...defaults].map(([key, text]) => [key, JSON.parse(decode(text))]),
      );
      if (this.#validator.Check(value)) return { defaults };
      const translate = translatorFor(acceptLanguage);
      const faults = this.#validator.Errors(value)[1].flatMap((error) => describe(error, translate));
      return { faults: groupByField(faults) };
    };
  }

  /** The defaults of the members that are missing, and objects that lack members of their own, completed. */
  #defaultsFor(members: Members, schemas: JsonText[]): Members {
    const memberOf = (schema: JsonText, key: string) => readObject(schema, only(key)).members.get(key) ?? [];
    const all = (list: JsonText[]) => list.flatMap((schema) => withIncluded(this.text, schema));
    const properties = new Map<string, JsonText[]>();
    for (const declared of all(schemas).flatMap((schema) => memberOf(schema, "properties"))) {
      for (const [key, schema] of readObject(declared, () => true).members)
        properties.set(key, [...(properties.get(key) ?? []), schema]);
    }

    const defaults = new Map<string, JsonText>();
    for (const [key, own] of properties) {
      const given = members.get(key);
      const [fallback] = given ? [] : all(own).flatMap((schema) => memberOf(schema, "default"));
      // A copy, since a request's memory may be moved to another thread.
      if (fallback) defaults.set(key, fallback.slice());
      if (!given || kindOf(given) !== "object") continue;
      const inner = readObject(given, () => true);
      const missing = this.#defaultsFor(inner.members, own);
      if (missing.size > 0) defaults.set(key, join(overlay(inner, missing)));
    }
    return defaults;
  }

  /** A bad default would fail every request, and blame the caller. */
  #checkDefaults(): void {
    const outcome = this.checker()(new Map());
    for (const key of this.#defaultsFor(new Map(), [this.text]).keys()) {
      const [fault] = ("faults" in outcome && outcome.faults[`params.${key}`]) || [];
      if (fault) throw new Error(`the default of ${JSON.stringify(key)} ${fault}`);
    }
  }

  #checkReferences(schema: object): void {
    const anchors = ["$anchor", "$dynamicAnchor"].flatMap((keyword) => valuesOf(keyword, schema));
    const ids = valuesOf("$id", schema);
    for (const reference of ["$ref", "$dynamicRef"]
      .flatMap((keyword) => valuesOf(keyword, schema))
      .map(String)) {
      const [file = "", fragment = ""] = reference.split("#");
      const name = `the reference ${JSON.stringify(reference)}`;
      if (file !== "" && !ids.includes(file))
        throw new Error(`${name} leads out of the file; copy it into $defs`);
      const isPointer = fragment === "" || fragment.startsWith("/");
      if (file === "" && !(isPointer ? follow(this.text, `#${fragment}`) : anchors.includes(fragment))) {
        throw new Error(`${name} leads nowhere`);
      }
    }
  }
}

function describe(error: TLocalizedValidationError, translate: Translate | undefined): [string, string][] {
  const path = ["params", ...error.instancePath.split("/").slice(1).map(unescapeKey)];
  const at = (...more: PropertyKey[]) => [...path, ...more].join(".");
  const each = (names: PropertyKey[], inEnglish: string) =>
    names.map((name): [string, string] => [at(name), translate?.(error) ?? inEnglish]);
  if (error.keyword === "required") return each(error.params.requiredProperties, "is required");
  if (error.keyword === "unevaluatedProperties")
    return each(error.params.unevaluatedProperties, "is not allowed");
  // Each member that is at fault has an error of its own.
  if (error.keyword === "additionalProperties") return [];
  if (error.keyword === "boolean") {
    const unknown = {
      ...error,
      keyword: "additionalProperties",
      params: { additionalProperties: path.slice(-1) },
    } as const;
    return [[at(), translate?.(unknown) ?? "is not allowed"]];
  }
  const choices =
    error.keyword === "enum" ? `: ${JSON.stringify(error.params.allowedValues).slice(1, -1)}` : "";
  return [[at(), (translate?.(error) ?? error.message) + choices]];
}
