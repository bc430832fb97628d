// A request's progress, and its two forms: frames of an event stream, and bodies for a callback.
import type { Method } from "../commands.ts";
import { commaSeparated, json } from "../json/compose.ts";
import { only, present, readObject } from "../json/outline.ts";
import { encode, type JsonPieces, whole } from "../json/text.ts";

export interface Step {
  readonly stage: "preparing" | "starting" | "evaluating" | "thinking" | "completed" | "failed";
  /** A JSON string. */
  readonly message: JsonPieces;
  readonly data?: JsonPieces;
  readonly timestamp: string;
  /** Of the last step: the body of the response, or of its error. */
  readonly outcome?: JsonPieces;
}

const NULL = [json.from(null)];

/** Compact JSON has no line breaks, so no text can end its frame or begin another. */
export function streamFrame(step: Step, method: Method, earlier: readonly Step[]): JsonPieces {
  const { stage, outcome } = step;
  const result = resultMembers(method, stage === "completed" ? outcome : undefined);
  const steps = () => json`"steps":[${commaSeparated(earlier.map((each) => json`{${membersOf(each)}}`))}]`;
  const members = commaSeparated([membersOf(step), ...(outcome ? [result, steps(), errorOf(step)] : [])]);
  return [encode(`event: ${stage}\ndata: `), ...json`{${members}}`, encode("\n\n")];
}

export function callbackBody(step: Step, method: Method, correlationId: string): JsonPieces {
  const data = step.stage === "completed" ? json`{${resultMembers(method, step.outcome)}}` : step.data;
  const ids = json`"correlationId":${correlationId},"command":${method}`;
  return json`{${commaSeparated([ids, membersOf({ ...step, data }), errorOf(step)])}}`;
}

function membersOf({ stage, message, data, timestamp }: Step): JsonPieces {
  return json`"stage":${stage},"message":${message}${data ? json`,"data":${data}` : []},"timestamp":${timestamp}`;
}

function errorOf({ stage, outcome = NULL }: Step): JsonPieces {
  return stage === "failed" ? json`"error":${outcome}` : [];
}

function resultMembers(method: Method, body: JsonPieces = NULL): JsonPieces {
  if (method !== "chat") return json`"feedback":${body}`;
  const chat = readObject(whole(body), only("output", "metadata"));
  return json`"output":${present(chat, "output") ?? NULL},"metadata":${present(chat, "metadata") ?? NULL}`;
}
