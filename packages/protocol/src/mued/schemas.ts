// Schemas for µEd, an HTTP API for educational services. They check only the fields that shimmy reads.
// Optional fields may be null, and unknown fields are ignored.
import * as Type from "typebox/type";
import { type ExtraFields, MAX_CASES } from "../schemas.ts";

/** For each submission type, the keys that may hold the response or the answer, in order of preference. */
export const CONTENT_KEYS = {
  MATH: ["expression", "value"],
  TEXT: ["text", "value", "markdown"],
  CODE: ["code", "value", "files", "expression"],
  MODEL: ["model", "value"],
  OTHER: ["value"],
};

const StringEnum = <const T extends string>(choices: readonly T[]) =>
  Type.Unsafe<T>({ type: "string", enum: choices });

/** Makes a field optional and nullable. It avoids `anyOf`, whose errors would not name the invalid field. */
const Nullish = <T extends Type.TSchema>(schema: T) =>
  Type.Optional(
    Type.Unsafe<Type.Static<T> | null>({ ...schema, type: [(schema as { type?: string }).type, "null"] }),
  );

const AnyObject = (options: object = {}) =>
  Type.Unsafe<Record<string, unknown>>({ type: "object", ...options });

const CONTENT_KEYS_DESCRIPTION = Object.entries(CONTENT_KEYS)
  .map(([type, keys]) => `${type}: ${keys.join(", ")}.`)
  .join(" ");

const Content = (description: string) =>
  AnyObject({
    description: `${description} The first of these properties that is present is used. ${CONTENT_KEYS_DESCRIPTION}`,
    properties: Object.fromEntries(
      Object.values(CONTENT_KEYS).flatMap((keys) => keys.map((key) => [key, {}])),
    ),
  });

const Params = Nullish(AnyObject({ properties: { cases: { maxItems: MAX_CASES } } }));

/** How the Lambda Feedback platform sends the teacher's parameters. */
const LambdaFeedbackExtension = Type.Object({
  gradeParams: Params,
  cases: Nullish(Type.Array(Type.Unknown(), { maxItems: MAX_CASES })),
  symbols: Type.Optional(Type.Unknown()),
  submissionContext: Nullish(
    Type.Object({ submissionsPerStudentPerResponseArea: Type.Optional(Type.Unknown()) }),
  ),
});

const callbackUrl = Nullish(Type.String({ description: "Each step of progress is also POSTed here." }));

/** The body of µEd's `POST /evaluate`, which shimmy converts to an `eval` or `preview` call. */
export const EvaluateRequest = Type.Object({
  submission: Type.Object({
    type: StringEnum(Object.keys(CONTENT_KEYS) as (keyof typeof CONTENT_KEYS)[]),
    content: Content("What the student submitted."),
  }),
  task: Nullish(
    Type.Object({
      referenceSolution: Nullish(Content("The teacher's answer.")),
    }),
  ),
  configuration: Nullish(
    Type.Object({
      params: Params,
      vendorExtensions: Nullish(Type.Object({ "x-lf": Nullish(LambdaFeedbackExtension) })),
    }),
  ),
  preSubmissionFeedback: Nullish(
    Type.Object({ enabled: Nullish(Type.Boolean({ description: "Asks for a preview." })) }),
  ),
  callbackUrl,
});
export type EvaluateRequest = Type.Static<typeof EvaluateRequest>;

/** The body of µEd's `POST /chat`. shimmy removes `callbackUrl`, and passes the rest to the function's `chat`. */
export const ChatRequest = Type.Object({
  messages: Type.Array(
    Type.Object({ role: StringEnum(["USER", "ASSISTANT", "SYSTEM", "TOOL"]), content: Type.String() }),
    {
      minItems: 1,
    },
  ),
  conversationId: Nullish(Type.String()),
  user: Nullish(AnyObject()),
  context: Nullish(AnyObject()),
  configuration: Nullish(AnyObject()),
  callbackUrl,
});
export type ChatRequest = Type.Static<typeof ChatRequest>;

/** The result of `chat`: the next message of the conversation. */
export const ChatResult = Type.Object({
  output: Type.Object({ role: Type.String(), content: Type.String() }),
  metadata: Nullish(AnyObject()),
});
export type ChatResult = Type.Static<typeof ChatResult> & ExtraFields;

/** The result of `chat/health`. shimmy fills in defaults for missing fields. */
export const ChatHealthResult = Type.Object({
  status: Type.Optional(
    Type.Unsafe<"OK" | "DEGRADED" | "UNAVAILABLE" | null>({ enum: ["OK", "DEGRADED", "UNAVAILABLE", null] }),
  ),
  capabilities: Nullish(AnyObject()),
});
export type ChatHealthResult = Type.Static<typeof ChatHealthResult> & ExtraFields;
