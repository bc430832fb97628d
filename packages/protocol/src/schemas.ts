// The requests and results that shimmy validates. Each has a JSON Schema and a TypeScript type of the same
// name. `Type.Unsafe<T>` takes a plain JSON Schema, and declares that its values have the type `T`.
import * as Type from "typebox/type";

/** The maximum length of `params.cases`, the alternative answers that are tried when a response is wrong. */
export const MAX_CASES = 500;

type JsonContainer = { [key: string]: unknown } | unknown[];

/** A result may have fields that its schema does not list. */
// biome-ignore lint/suspicious/noExplicitAny: with `unknown`, a value whose type is an interface would not be assignable.
export type ExtraFields = { [field: string]: any };

/** Returns a schema for any JSON value except null. */
export const NotNull = (description: string) =>
  Type.Unsafe<string | number | boolean | JsonContainer>({ not: { type: "null" }, description });

const Params = (constraints: object) =>
  Type.Unsafe<Record<string, unknown>>({
    type: "object",
    description: "The teacher's parameters for the function.",
    ...constraints,
  });

const response = NotNull("What the student submitted.");

/** The argument of `eval`, which marks a student's response against the teacher's answer. */
export const EvalRequest = Type.Object(
  {
    response,
    answer: NotNull("The teacher's answer."),
    params: Type.Optional(Params({ properties: { cases: { maxItems: MAX_CASES } } })),
  },
  { additionalProperties: false },
);
export type EvalRequest = Type.Static<typeof EvalRequest>;

/** Replaces `EvalRequest` for a function that can mark a response without an answer. */
export const NullAnswerEvalRequest = Type.Object(
  {
    ...EvalRequest.properties,
    answer: Type.Optional(Type.Unknown({ description: "The teacher's answer. The default is null." })),
  },
  { additionalProperties: false },
);

/** The argument of `preview`, which shows how the function interprets a response without marking it. */
export const PreviewRequest = Type.Object(
  { response, params: Type.Optional(Params({})) },
  { additionalProperties: false },
);
export type PreviewRequest = Type.Static<typeof PreviewRequest>;

/**
 * The result of `eval`. Extra fields are passed on to the caller. If one of `params.cases` could not be
 * used, shimmy adds a `CaseWarning` to the result's `warnings` array.
 *
 * @example
 * const result: EvalResult = { is_correct: false, feedback: "Check the sign.", response_latex: "-2" };
 */
export const EvalResult = Type.Object({
  is_correct: Type.Boolean(),
  feedback: Type.Optional(
    Type.Unsafe<string | JsonContainer | null>({ type: ["string", "object", "array", "null"] }),
  ),
  // The schema has no `type`, because an invalid credit does not make the result invalid. It is passed on.
  partial_credit: Type.Optional(
    Type.Unsafe<number | null>({
      description: "The share of the points that an incorrect response earns, as a number from 0 to 1.",
    }),
  ),
  // shimmy normally sets this index. The schema has no `type`, because a function may set its own value of
  // any type, and that value is passed on unchecked.
  matched_case: Type.Optional(
    Type.Unsafe<number>({ description: "The index in params.cases of the case that matched, from 0." }),
  ),
});
export type EvalResult = Type.Static<typeof EvalResult> & ExtraFields;

/** The result of `preview`. Extra fields are passed on to the caller. */
export const PreviewResult = Type.Object({ preview: NotNull("How the function reads the response.") });
export type PreviewResult = Type.Static<typeof PreviewResult> & ExtraFields;

/** The result of `healthcheck`, which runs the function's own tests. Extra fields go to the caller. */
export const HealthcheckResult = Type.Object({
  tests_passed: Type.Boolean(),
  successes: Type.Array(Type.Unknown()),
  failures: Type.Array(Type.Unknown()),
  errors: Type.Array(Type.Unknown()),
});
export type HealthcheckResult = Type.Static<typeof HealthcheckResult> & ExtraFields;
