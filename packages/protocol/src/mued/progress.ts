// Encodes progress updates for requests in µEd, an HTTP API for educational services. A client can receive
// the updates as server-sent events, as POST requests to its callback URL, or both.
import type { Method } from "../commands.ts";
import { keyIn, nonNullField, readObject } from "../json/read.ts";
import { concatIfNeeded, encode, type JsonChunks } from "../json/text.ts";
import { joinWithCommas, json } from "../json/write.ts";

/** One progress update of a µEd request. */
export interface Step {
  /**
   * A request is `preparing` while it waits for a worker, and `starting` once it has one. The function's own
   * updates are `thinking` in a chat, and `evaluating` otherwise.
   */
  readonly stage: "preparing" | "starting" | "evaluating" | "thinking" | "completed" | "failed";
  /** The text to show, encoded as a JSON string. */
  readonly message: JsonChunks;
  /** Any extra JSON that the function attached to its update. */
  readonly data?: JsonChunks;
  readonly timestamp: string;
  /** Set only on the final step: the µEd result if the stage is `completed`, or the error if it is `failed`. */
  readonly outcome?: JsonChunks;
}

const NULL = [json.from(null)];

/**
 * Encodes a step as a server-sent event. The final event also has the outcome, and lists `earlierSteps`.
 * Events are delimited by line breaks, which compact JSON never contains, so text from the function cannot
 * end this event or inject another.
 */
export function streamFrame(step: Step, method: Method, earlierSteps: readonly Step[]): JsonChunks {
  const { stage, outcome } = step;
  const fields = [stepFields(step)];
  if (outcome) {
    const steps = joinWithCommas(earlierSteps.map((each) => json`{${stepFields(each)}}`));
    const result = resultFields(method, stage === "completed" ? outcome : undefined);
    fields.push(result, json`"steps":[${steps}]`, errorField(step));
  }
  return [encode(`event: ${stage}\ndata: `), ...json`{${joinWithCommas(fields)}}`, encode("\n\n")];
}

/**
 * Encodes a step as the body to POST to the request's `callbackUrl`. `correlationId` is the request's ID,
 * which tells the receiver which request the step belongs to.
 */
export function callbackBody(step: Step, method: Method, correlationId: string): JsonChunks {
  const data = step.stage === "completed" ? json`{${resultFields(method, step.outcome)}}` : step.data;
  const ids = json`"correlationId":${correlationId},"command":${method}`;
  return json`{${joinWithCommas([ids, stepFields({ ...step, data }), errorField(step)])}}`;
}

function stepFields({ stage, message, data, timestamp }: Step): JsonChunks {
  return json`"stage":${stage},"message":${message}${data ? json`,"data":${data}` : []},"timestamp":${timestamp}`;
}

function errorField({ stage, outcome = NULL }: Step): JsonChunks {
  return stage === "failed" ? json`"error":${outcome}` : [];
}

/** Encodes the fields that hold a µEd result. Their values are null if there is no result. */
function resultFields(method: Method, result: JsonChunks = NULL): JsonChunks {
  if (method !== "chat") return json`"feedback":${result}`;
  const chat = readObject(concatIfNeeded(result), keyIn("output", "metadata"));
  return json`"output":${nonNullField(chat, "output") ?? NULL},"metadata":${nonNullField(chat, "metadata") ?? NULL}`;
}
