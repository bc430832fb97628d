// An SDK that is still on @sinclair/typebox. schemas.test.ts compiles this file.
import { type Static, Type } from "@sinclair/typebox";
import { EvalRequest, EvalResult, HealthcheckResult, PreviewRequest, PreviewResult } from "../src/index.ts";

export const Exchange = Type.Object({
  request: Type.Unsafe<EvalRequest>(EvalRequest),
  results: Type.Array(Type.Unsafe<EvalResult>(EvalResult)),
  previewRequest: Type.Optional(Type.Unsafe<PreviewRequest>(PreviewRequest)),
  preview: Type.Optional(Type.Unsafe<PreviewResult>(PreviewResult)),
  health: Type.Optional(Type.Unsafe<HealthcheckResult>(HealthcheckResult)),
});

type Container = { [key: string]: unknown } | unknown[];
type NotNull = string | number | boolean | Container;
// biome-ignore lint/suspicious/noExplicitAny: this must be exactly the type that results have.
type Extra = { [field: string]: any };

interface Expected {
  request: { response: NotNull; answer: NotNull; params?: Record<string, unknown> };
  results: ({ is_correct: boolean; feedback?: string | Container | null; matched_case?: number } & Extra)[];
  previewRequest?: { response: NotNull; params?: Record<string, unknown> };
  preview?: { preview: NotNull } & Extra;
  health?: { tests_passed: boolean; successes: unknown[]; failures: unknown[]; errors: unknown[] } & Extra;
}

/** Stricter than assignment both ways, which `any` would pass. */
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

export const typesAreExact: Same<Static<typeof Exchange>, Expected> = true;

// @ts-expect-error A response is never null.
export const rejected: Static<typeof Exchange> = { request: { response: null, answer: 1 }, results: [] };
