// Schemas for the authors of SDKs. shimmy does not use these schemas for its own validation. Each exported
// name is both a JSON Schema and a TypeScript type. `Type.Unsafe<T>` takes a plain JSON Schema, and declares
// that its values have the type `T`.
import * as Type from "typebox/type";
import { ERROR_CODES } from "../errors.ts";
import { NotNull } from "../schemas.ts";

const AnyObject = (description: string) =>
  Type.Unsafe<Record<string, unknown>>({ type: "object", description });

/**
 * An element of `params.cases`: an alternative answer with its own feedback. A case matches if the function
 * marks the response as correct against the case's answer. A case that does not fit this schema causes a
 * warning, and does not make the request invalid.
 *
 * @example
 * const wrongSign: Case = { answer: -9.81, feedback: "Check the sign." };
 */
export const Case = Type.Object(
  {
    answer: NotNull("The answer that the response is evaluated against."),
    feedback: Type.Optional(
      Type.Unknown({
        description: "Replaces the result's feedback on a match. Required unless there is a mark.",
      }),
    ),
    mark: Type.Optional(
      Type.Unsafe<number | "0" | "1" | boolean | null>({
        anyOf: [{ type: "number", minimum: 0, maximum: 1 }, { enum: ["0", "1", false, true, null] }],
        description: "On a match, 1 makes the result correct, and a fraction is its least partial_credit.",
      }),
    ),
    params: Type.Optional(
      Type.Unsafe<Record<string, unknown> | null>({
        type: ["object", "null"],
        description: "Fields that are merged into the request's params for this case.",
      }),
    ),
  },
  {
    // A case needs feedback or a mark. A null value counts as missing.
    anyOf: [
      { required: ["feedback"], properties: { feedback: { not: { type: "null" } } } },
      { required: ["mark"], properties: { mark: { not: { type: "null" } } } },
    ],
  },
);
export type Case = Type.Static<typeof Case>;

/** What shimmy adds to a result's `warnings` for a case that is malformed, or whose evaluation failed. */
export const CaseWarning = Type.Object({
  case: Type.Integer({ minimum: 0, description: "The index of the case in params.cases." }),
  message: Type.String(),
});
export type CaseWarning = Type.Static<typeof CaseWarning>;

/** The body of shimmy's HTTP error responses. `/evaluate` and `/chat` use the µEd API's format instead. */
export const ErrorBody = Type.Object({
  error: Type.Object({
    message: Type.String(),
    code: Type.Enum(ERROR_CODES),
    fields: Type.Optional(
      Type.Record(Type.String(), Type.Array(Type.String()), {
        description: "Validation messages by the dotted path of the invalid field.",
      }),
    ),
    hint: Type.Optional(Type.String({ description: "A setting that would make the request valid." })),
    error_thrown: Type.Optional(AnyObject("What the function threw, or how its process ended.")),
  }),
});
export type ErrorBody = Type.Static<typeof ErrorBody>;

// These fields are shared by the calls and replies below.
const request = AnyObject("The method's request, such as an EvalRequest.");
const result = AnyObject("The method's result, such as an EvalResult.");
const jsonrpc = Type.Literal("2.0");
const $id = Type.Optional(
  Type.Integer({ description: "Identifies a flat call on stdio. The reply repeats it." }),
);
const data = Type.Optional(Type.Unknown());

/** A JSON-RPC call from shimmy to a function. */
export const RpcCall = Type.Object({
  jsonrpc,
  id: Type.Unsafe<number | string>({ type: ["number", "string"] }),
  method: Type.String(),
  params: Type.Array(request, { minItems: 1, maxItems: 1 }),
});
export type RpcCall = Type.Static<typeof RpcCall>;

const replyId = Type.Unsafe<number | string | null>({
  type: ["number", "string", "null"],
  description: "The id of the call, or null if the call could not be read.",
});

/** A function's reply to an `RpcCall`. shimmy also accepts looser forms, such as one without `jsonrpc`. */
export const RpcReply = Type.Union([
  Type.Object({ jsonrpc, id: replyId, result }),
  Type.Object({
    jsonrpc,
    id: replyId,
    error: Type.Object({ code: Type.Integer(), message: Type.String(), data }),
  }),
]);
export type RpcReply = Type.Static<typeof RpcReply>;

/** The contents of a request file, for a function that is called through files and not over RPC. */
export const FileCall = Type.Object({ command: Type.String(), params: request });
export type FileCall = Type.Static<typeof FileCall>;

/** A call in the older, flat message format, which has fields such as `response` at the top level. */
export const FlatCall = Type.Object({ $id, command: Type.String() });
export type FlatCall = Type.Static<typeof FlatCall> & Record<string, unknown>;

/** The contents of a response file, or the reply to a `FlatCall`. */
export const FileReply = Type.Union([
  Type.Object({ $id, result }),
  Type.Object({
    $id,
    error: Type.Union([
      Type.String(),
      Type.Object({
        code: Type.Optional(Type.Union([Type.Integer(), Type.String()])),
        message: Type.String(),
        data,
      }),
    ]),
  }),
]);
export type FileReply = Type.Static<typeof FileReply>;
