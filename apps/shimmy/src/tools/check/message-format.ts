// Finds out whether a function that uses the file interface expects the other message format.
import type { ErrorCode, ShimmyError } from "@shimmy/protocol";
import { type LocalClient, startLocalClient } from "../local-client.ts";
import { type CheckContext, type Sample, specForCheck } from "./context.ts";
import type { Finding } from "./findings.ts";

/** The ways in which a function can fail when it does not find the request's fields. */
const FUNCTION_FAILURES: readonly ErrorCode[] = [
  "FUNCTION_CRASHED",
  "FUNCTION_ERROR",
  "INVALID_RESULT",
  "INVALID_SUBMISSION",
];

/**
 * Returns a fault if the function works only with the other format. `sampleError` is the error that the
 * sample got with the configured format, if there was one.
 */
export async function checkMessageFormat(
  { settings, client, sample, events }: CheckContext,
  sampleError: ShimmyError | undefined,
): Promise<Finding | undefined> {
  if (settings.interface !== "file") return undefined;
  if (sampleError && !FUNCTION_FAILURES.includes(sampleError.code)) return undefined;
  if (!sampleError) {
    // A function that reads missing fields as null does not fail. It gives every response the same mark.
    const isReadingRequests = await tellsResponsesApart(client, sample);
    // This output must not appear under a later finding.
    events.takeOutput();
    if (isReadingRequests) return undefined;
  }

  const format = settings["message-format"] === "flat" ? "nested" : "flat";
  const other = await startLocalClient(specForCheck(settings, { pool: { messageFormat: format } }));
  try {
    const works = sampleError
      ? !(await other.send(sample.request)).error
      : await tellsResponsesApart(other, sample);
    if (!works) return undefined;
  } finally {
    await other.close();
  }
  const symptom = sampleError ? "fails" : "cannot tell a right response from a wrong one";
  return {
    topic: "message format",
    level: "fault",
    message: `${symptom} with the ${settings["message-format"]} format, but works with the ${format} one`,
    advice: `Set --message-format ${format}, or FUNCTION_MESSAGE_FORMAT=${format}.`,
  };
}

/** Whether the function marks the sample's answer as correct, and does not do so for a different response. */
async function tellsResponsesApart(client: LocalClient, { value }: Sample): Promise<boolean> {
  async function isCorrect(response: unknown): Promise<boolean> {
    const { body } = await client.send({ body: Buffer.from(JSON.stringify({ ...value, response })) });
    return JSON.parse(body.toString()).result?.is_correct === true;
  }
  const { answer } = value;
  const different =
    typeof answer === "number" ? 2 * Math.abs(answer) + 1 : `1${JSON.stringify(answer).replace(/\W/g, "")}`;
  return (await isCorrect(answer)) && !(await isCorrect(different));
}
