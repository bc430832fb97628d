// What µEd's requests mean in shimmy's terms.
import { commaSeparated, json } from "../json/compose.ts";
import { fieldAt, type JsonObject, only, present, readObject, scalarOf } from "../json/outline.ts";
import type { JsonPieces, JsonText } from "../json/text.ts";
import { invalidRequest, Shape } from "../validate.ts";
import { type Configuration, readConfiguration } from "./lambda-feedback.ts";
import { ChatRequest, CONTENT_KEYS, EvaluateRequest } from "./schemas.ts";

const EVALUATE = new Shape(EvaluateRequest);
const CHAT = new Shape(ChatRequest);
/** A longer one is cut, and then refused as too long. */
const LONGEST_URL = 4096;

interface Evaluation extends Configuration {
  readonly response: JsonText;
  /** Absent for a preview. */
  readonly answer: JsonText | undefined;
  readonly callbackUrl: string | undefined;
}

export function readEvaluation(body: JsonText): Evaluation {
  const request = EVALUATE.readRequest(body);
  const at = (field: string, key: string) => fieldAt(present(request, field), key);
  const keys = CONTENT_KEYS[scalarOf(at("submission", "type")) as keyof typeof CONTENT_KEYS];
  const missing: Record<string, string[]> = {};
  const valueAt = (field: string, holder: string) => {
    const content = at(field, holder);
    const candidates = content && readObject(content, only(...keys));
    const value = candidates && keys.map((key) => present(candidates, key)).find(Boolean);
    if (!value) {
      const names = keys.map((key) => `"${key}"`).join(" or ");
      missing[`${field}.${holder}`] = [content ? `must have ${names}` : `is required, with ${names}`];
    }
    return value;
  };

  const response = valueAt("submission", "content");
  const isPreview = scalarOf(at("preSubmissionFeedback", "enabled")) === true;
  const answer = isPreview ? undefined : valueAt("task", "referenceSolution");
  if (!response || !(answer || isPreview)) throw invalidRequest(missing);
  const configuration = readConfiguration(present(request, "configuration"));
  return { ...configuration, response, answer, callbackUrl: callbackUrlOf(request) };
}

export function readChat(body: JsonText): { payload: JsonPieces; callbackUrl: string | undefined } {
  const request = CHAT.readRequest(body);
  const passedOn = [...request.members].filter(([key]) => key !== "callbackUrl");
  const payload = json`{${commaSeparated(passedOn.map(([key, value]) => json`${key}:${value}`))}}`;
  return { payload, callbackUrl: callbackUrlOf(request) };
}

function callbackUrlOf(request: JsonObject): string | undefined {
  return (
    (scalarOf(present(request, "callbackUrl")) as string | undefined)?.slice(0, LONGEST_URL) || undefined
  );
}
