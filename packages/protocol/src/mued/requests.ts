// µEd is an HTTP API for educational services. This file converts its request bodies to the arguments of an
// evaluation function.
import type { FieldErrors } from "../errors.ts";
import {
  allFields,
  fieldAt,
  type JsonObject,
  keyIn,
  kindOf,
  nonNullField,
  parseScalar,
  readObject,
} from "../json/read.ts";
import type { JsonChunks, JsonText } from "../json/text.ts";
import { joinWithCommas, json } from "../json/write.ts";
import { invalidRequestError, MessageValidator } from "../validator.ts";
import { type Configuration, readConfiguration } from "./lambda-feedback.ts";
import { ChatRequest, CONTENT_KEYS, EvaluateRequest } from "./schemas.ts";

const EVALUATE_VALIDATOR = new MessageValidator(EvaluateRequest);
export const CHAT_VALIDATOR = new MessageValidator(ChatRequest);
/**
 * A callback URL (to which progress is posted) is truncated to this length to save memory. Nothing is posted
 * to a truncated URL, because `@shimmy/adapters` rejects any URL of more than 2048 characters.
 */
const URL_TRUNCATION_LENGTH = 4096;

interface ParsedEvaluateRequest extends Configuration {
  readonly response: JsonText;
  /** Undefined for a preview. */
  readonly answer: JsonText | undefined;
  readonly callbackUrl: string | undefined;
}

/** Validates the body of `/evaluate`, and extracts the response, the answer and the params from it. */
export function parseEvaluateRequest(body: JsonText, allowNullAnswer: boolean): ParsedEvaluateRequest {
  const request = EVALUATE_VALIDATOR.readValidRequest(body);
  const nestedField = (parent: string, key: string) => fieldAt(nonNullField(request, parent), key);
  // The submission's type decides which keys may hold the response and the answer.
  const contentKeys =
    CONTENT_KEYS[parseScalar(nestedField("submission", "type")) as keyof typeof CONTENT_KEYS];
  const errors: FieldErrors = {};

  /**
   * Looks up each of `contentKeys` in the object at `parent.key`, and returns the first non-null value. If
   * there is none, adds an entry to `errors` and returns undefined.
   */
  function readContent(parent: string, key: string): JsonText | undefined {
    const content = nestedField(parent, key);
    const candidates = content && readObject(content, keyIn(...contentKeys));
    const value = candidates && contentKeys.map((each) => nonNullField(candidates, each)).find(Boolean);
    if (!value) {
      const names = contentKeys.map((each) => `"${each}"`).join(" or ");
      errors[`${parent}.${key}`] = [content ? `must have ${names}` : `is required, with ${names}`];
    }
    return value;
  }

  const response = readContent("submission", "content");
  const isPreview = parseScalar(nestedField("preSubmissionFeedback", "enabled")) === true;
  // A reference solution under an unexpected key is always an error. Passing null instead would mark the
  // response without the answer that the teacher gave.
  const hasNoAnswer = isBlank(nestedField("task", "referenceSolution"));
  let answer: JsonText | undefined;
  if (!isPreview)
    answer = allowNullAnswer && hasNoAnswer ? json.from(null) : readContent("task", "referenceSolution");
  if (!response || !(answer || isPreview))
    throw invalidRequestError(errors, response && hasNoAnswer ? "allowNullAnswer" : undefined);
  const configuration = readConfiguration(nonNullField(request, "configuration"));
  return { ...configuration, response, answer, callbackUrl: readCallbackUrl(request) };
}

/** Whether an object is missing, or has no field other than null. */
function isBlank(object: JsonText | undefined): boolean {
  return !object || [...allFields(object).values()].every((value) => kindOf(value) === "null");
}

/**
 * Validates the body of `/chat`. The returned `payload` is for the evaluation function. It has the body's
 * fields that `ChatRequest` lists, except `callbackUrl`.
 */
export function parseChatRequest(body: JsonText): { payload: JsonChunks; callbackUrl: string | undefined } {
  const request = CHAT_VALIDATOR.readValidRequest(body);
  const forwarded = [...request.fields].filter(([key]) => key !== "callbackUrl");
  const payload = json`{${joinWithCommas(forwarded.map(([key, value]) => json`${key}:${value}`))}}`;
  return { payload, callbackUrl: readCallbackUrl(request) };
}

function readCallbackUrl(request: JsonObject): string | undefined {
  const url = parseScalar(nonNullField(request, "callbackUrl")) as string | undefined;
  return url?.slice(0, URL_TRUNCATION_LENGTH) || undefined;
}
