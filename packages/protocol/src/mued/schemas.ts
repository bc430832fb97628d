// Only what shimmy reads is checked. Any optional member may be null, and unknown ones are ignored.
import * as Type from "typebox/type";
import { MAX_CASES } from "../schemas.ts";

/** The keys that may hold the value of each type of submission and of its reference solution, best first. */
export const CONTENT_KEYS = {
  MATH: ["expression", "value"],
  TEXT: ["text", "value", "markdown"],
  CODE: ["code", "value", "files", "expression"],
  MODEL: ["model", "value"],
  OTHER: ["value"],
};

const OneOf = <const T extends string>(choices: readonly T[]) =>
  Type.Unsafe<T>({ type: "string", enum: choices });

/** As a list of types, since a union's errors would name no field. */
const Maybe = <T extends Type.TSchema>(schema: T) =>
  Type.Optional(
    Type.Unsafe<Type.Static<T> | null>({ ...schema, type: [(schema as { type?: string }).type, "null"] }),
  );

const AnyObject = (options: object = {}) =>
  Type.Unsafe<Record<string, unknown>>({ type: "object", ...options });

const KEYS_BY_TYPE = Object.entries(CONTENT_KEYS)
  .map(([type, keys]) => `${type}: ${keys.join(", ")}.`)
  .join(" ");

const Content = (description: string) =>
  AnyObject({
    description: `${description} The first of these properties that is present is used. ${KEYS_BY_TYPE}`,
    properties: Object.fromEntries(
      Object.values(CONTENT_KEYS).flatMap((keys) => keys.map((key) => [key, {}])),
    ),
  });

const Params = Maybe(AnyObject({ properties: { cases: { maxItems: MAX_CASES } } }));

/** How the Lambda Feedback platform sends the teacher's parameters. */
const LambdaFeedbackExtension = Type.Object({
  gradeParams: Params,
  cases: Maybe(Type.Array(Type.Unknown(), { maxItems: MAX_CASES })),
  symbols: Type.Optional(Type.Unknown()),
  submissionContext: Maybe(
    Type.Object({ submissionsPerStudentPerResponseArea: Type.Optional(Type.Unknown()) }),
  ),
});

const callbackUrl = Maybe(Type.String({ description: "Each step of progress is also POSTed here." }));

export const EvaluateRequest = Type.Object({
  submission: Type.Object({
    type: OneOf(Object.keys(CONTENT_KEYS) as (keyof typeof CONTENT_KEYS)[]),
    content: Content("What the student submitted."),
  }),
  task: Maybe(
    Type.Object({
      referenceSolution: Maybe(Content("The teacher's answer, which only a preview may lack.")),
    }),
  ),
  configuration: Maybe(
    Type.Object({
      params: Params,
      vendorExtensions: Maybe(Type.Object({ "x-lf": Maybe(LambdaFeedbackExtension) })),
    }),
  ),
  preSubmissionFeedback: Maybe(
    Type.Object({ enabled: Maybe(Type.Boolean({ description: "Asks for a preview." })) }),
  ),
  callbackUrl,
});
export type EvaluateRequest = Type.Static<typeof EvaluateRequest>;

export const ChatRequest = Type.Object({
  messages: Type.Array(
    Type.Object({ role: OneOf(["USER", "ASSISTANT", "SYSTEM", "TOOL"]), content: Type.String() }),
    {
      minItems: 1,
    },
  ),
  conversationId: Maybe(Type.String()),
  user: Maybe(AnyObject()),
  context: Maybe(AnyObject()),
  configuration: Maybe(AnyObject()),
  callbackUrl,
});
export type ChatRequest = Type.Static<typeof ChatRequest>;

export const ChatResult = Type.Object({
  output: Type.Object({ role: Type.String(), content: Type.String() }),
  metadata: Maybe(AnyObject()),
});
export type ChatResult = Type.Static<typeof ChatResult>;

export const ChatHealthResult = Type.Object({
  status: Type.Optional(
    Type.Unsafe<"OK" | "DEGRADED" | "UNAVAILABLE" | null>({ enum: ["OK", "DEGRADED", "UNAVAILABLE", null] }),
  ),
  capabilities: Maybe(AnyObject()),
});
export type ChatHealthResult = Type.Static<typeof ChatHealthResult>;
