import * as Type from "typebox/type";

export const MAX_CASES = 500;

type JsonContainer = { [key: string]: unknown } | unknown[];

const NotNull = (description: string) =>
  Type.Unsafe<string | number | boolean | JsonContainer>({ not: { type: "null" }, description });

const Params = (constraints: object) =>
  Type.Unsafe<Record<string, unknown>>({
    type: "object",
    description: "The teacher's parameters for the function.",
    ...constraints,
  });

const response = NotNull("What the student submitted.");

export const EvalRequest = Type.Object(
  {
    response,
    answer: NotNull("The teacher's answer."),
    params: Type.Optional(Params({ properties: { cases: { maxItems: MAX_CASES } } })),
  },
  { additionalProperties: false },
);
export type EvalRequest = Type.Static<typeof EvalRequest>;

export const PreviewRequest = Type.Object(
  { response, params: Type.Optional(Params({})) },
  { additionalProperties: false },
);
export type PreviewRequest = Type.Static<typeof PreviewRequest>;

export const EvalResult = Type.Object({
  is_correct: Type.Boolean(),
  feedback: Type.Optional(
    Type.Unsafe<string | JsonContainer | null>({ type: ["string", "object", "array", "null"] }),
  ),
});
export type EvalResult = Type.Static<typeof EvalResult>;

export const PreviewResult = Type.Object({ preview: NotNull("How the function reads the response.") });
export type PreviewResult = Type.Static<typeof PreviewResult>;

export const HealthcheckResult = Type.Object({
  tests_passed: Type.Boolean(),
  successes: Type.Array(Type.Unknown()),
  failures: Type.Array(Type.Unknown()),
  errors: Type.Array(Type.Unknown()),
});
export type HealthcheckResult = Type.Static<typeof HealthcheckResult>;
