// Checks that shimmy's schemas keep their types when an SDK embeds them in a schema built with
// @sinclair/typebox, the older TypeBox package. schemas.test.ts compiles this file.
import { type Static, Type } from "@sinclair/typebox";
import { EvalRequest, EvalResult, HealthcheckResult, PreviewRequest, PreviewResult } from "../src/index.ts";

// `Type.Unsafe<T>(schema)` embeds a JSON Schema, with `T` as its static type. Each name that is imported from
// shimmy is both a type and a schema.
export const SdkSchema = Type.Object({
  request: Type.Unsafe<EvalRequest>(EvalRequest),
  results: Type.Array(Type.Unsafe<EvalResult>(EvalResult)),
  previewRequest: Type.Optional(Type.Unsafe<PreviewRequest>(PreviewRequest)),
  preview: Type.Optional(Type.Unsafe<PreviewResult>(PreviewResult)),
  health: Type.Optional(Type.Unsafe<HealthcheckResult>(HealthcheckResult)),
});

type Container = { [key: string]: unknown } | unknown[];
type NotNull = string | number | boolean | Container;
// biome-ignore lint/suspicious/noExplicitAny: the result types use `any`, and `Same` needs an exact match.
type ExtraFields = { [field: string]: any };

interface Expected {
  request: { response: NotNull; answer: NotNull; params?: Record<string, unknown> };
  results: ({
    is_correct: boolean;
    feedback?: string | Container | null;
    partial_credit?: number | null;
    matched_case?: number;
  } & ExtraFields)[];
  previewRequest?: { response: NotNull; params?: Record<string, unknown> };
  preview?: { preview: NotNull } & ExtraFields;
  health?: {
    tests_passed: boolean;
    successes: unknown[];
    failures: unknown[];
    errors: unknown[];
  } & ExtraFields;
}

/**
 * Whether two types are identical. TypeScript treats these two generic functions as compatible only if `A`
 * and `B` are identical. Checking that each type is assignable to the other would let `any` pass.
 */
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

export const typesAreExact: Same<Static<typeof SdkSchema>, Expected> = true;

// @ts-expect-error A response is never null.
export const rejected: Static<typeof SdkSchema> = { request: { response: null, answer: 1 }, results: [] };
