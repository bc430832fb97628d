// The steps of `shimmy check` that call the function and look at its replies. A sample is a request to test
// with. If the user gives none, `check` generates one. A finding with the level "fault" fails the check.
import { ShimmyError } from "@shimmy/protocol";
import { creditOf } from "@shimmy/protocol/internal";
import { describeError, tracebackLines } from "../describe-error.ts";
import type { LocalRequest } from "../local-client.ts";
import { type CheckContext, type Sample, usesStdio } from "./context.ts";
import { describeMark, findInvalidCredit, type SampleResult } from "./credit.ts";
import { type Finding, formatSeconds, notChecked } from "./findings.ts";
import { checkMessageFormat } from "./message-format.ts";

interface CallResult {
  readonly ms: number;
  readonly result?: Record<string, unknown>;
  readonly error: ShimmyError | undefined;
  /** The last lines that the function printed. */
  readonly output: string[];
}

const LARGE_REQUEST_BYTES = 1e6;
/**
 * Matches a JSON-RPC reply among the function's output. shimmy treats a reply that lacks the call's id as
 * printed output, so the call times out.
 */
const LOOKS_LIKE_A_REPLY = /"(result|jsonrpc)":|"error": ?[{"]/;
const ADVICE_TO_GIVE_SAMPLE =
  "Give a real request with --response and --answer, or add a test to eval_tests.yaml.";
const MAX_LISTED_FAILURES = 10;
const HTTP_NOT_IMPLEMENTED = 501;
/** These exceptions mean that the code is broken, whatever the request was. */
const PROGRAMMING_ERRORS = [
  "NameError",
  "UnboundLocalError",
  "ImportError",
  "ModuleNotFoundError",
  "NotImplementedError",
  "ReferenceError",
];

function isProgrammingError(error: ShimmyError | undefined, { settings }: CheckContext): boolean {
  const type = error?.details.exceptionType;
  if (type) return PROGRAMMING_ERRORS.includes(type);
  // A handler is a source file that shimmy's own runner script loads and calls. The runner reports the type
  // of anything that a handler throws, so an error without a type is a mistake that the runner itself
  // detected, such as an invalid result.
  return settings.resolvedHandler !== undefined && error?.code === "FUNCTION_ERROR";
}

/** Whether the function replied with an error, as opposed to crashing, timing out or replying invalidly. */
const isReportedByFunction = (error: ShimmyError | undefined) =>
  error?.code === "FUNCTION_ERROR" || error?.code === "INVALID_SUBMISSION";

/** How serious a failed call is, for a method that may have good reason to reject the request that `check` sends. */
function levelOfFailure(error: ShimmyError, context: CheckContext): Finding["level"] {
  if (error.code === "INVALID_RESULT" || isProgrammingError(error, context)) return "fault";
  return isReportedByFunction(error) ? "note" : "warning";
}

const toJsonBytes = (value: unknown) => Buffer.from(JSON.stringify(value));

async function send({ client, events }: CheckContext, request: LocalRequest): Promise<CallResult> {
  const start = performance.now();
  const { body, error } = await client.send(request);
  return {
    result: JSON.parse(body.toString()).result,
    error,
    ms: performance.now() - start,
    output: events.takeOutput(),
  };
}

/** Describes a failed call, with advice for the function's author. */
function explainFailedCall(
  { error, output }: CallResult,
  { settings }: CheckContext,
): Pick<Finding, "message" | "advice" | "output"> {
  const adviceByCode: Record<string, string> = {
    INVALID_RESULT: error?.details.fields
      ? 'eval must return the field "is_correct". preview must return "preview". healthcheck must return "tests_passed", "successes", "failures" and "errors".'
      : "Reply with valid JSON, within --max-message-size. Return null or a string in place of NaN or Infinity.",
    FUNCTION_CRASHED: "Catch the exception, and reply with an error or with feedback.",
    TIMEOUT: `Reply to every call, with its id${usesStdio(settings) ? ", and flush stdout" : ""}, even after an exception. If the function is only slow, raise --worker-send-timeout.`,
  };
  if (error?.code === "TIMEOUT" && output.some((line) => LOOKS_LIKE_A_REPLY.test(line))) {
    return {
      message: "replied, but not with the call's id",
      advice:
        'Copy each call\'s id into its reply. Once a reply has included "jsonrpc", shimmy ignores later replies that lack it.',
      output,
    };
  }
  const traceback = tracebackLines(error);
  return {
    message: error ? describeError(error) : "",
    advice: adviceByCode[error?.code ?? ""],
    output: traceback.length > 0 ? traceback : output,
  };
}

/** Runs all the checks in this file, skipping those that an earlier failure makes pointless. */
export async function checkCalls(context: CheckContext): Promise<void> {
  const { report } = context;
  const { request, value: sample } = context.sample;
  const first = await send(context, request);
  if (first.error?.details.lacksMethod) return checkChat(context);
  report({ topic: "eval", ...assessEval(first, context.sample, context) });
  const wrongFormat = await checkMessageFormat(context, first.error);
  if (wrongFormat) {
    report(wrongFormat);
    return report(notChecked("other calls", "they would have the wrong format too"));
  }
  if (first.error?.code === "TIMEOUT")
    return report(notChecked("other calls", "they would probably time out too"));
  // The topic "further calls" is the check that repeats the first request.
  if (first.error) report(notChecked("further calls", "the first call gave no mark"));
  else await checkRepeats(context, request, first);
  const otherResults = await checkOtherSamples(context);
  const invalidCredit = findInvalidCredit([
    { sample: context.sample, result: first.result },
    ...otherResults,
  ]);
  if (invalidCredit) report(invalidCredit);
  await checkOptionalMethod(context, "preview", { response: sample.response, params: sample.params });
  await checkOptionalMethod(context, "healthcheck", {});
  if (first.error === undefined || isReportedByFunction(first.error)) await checkLargeRequest(context, first);
  else report(notChecked("large request", "a small one already fails"));
}

async function checkOtherSamples(context: CheckContext): Promise<SampleResult[]> {
  const { otherSamples, report } = context;
  const topic = "other samples";
  const results: SampleResult[] = [];
  let failedCount = 0;
  for (const [index, sample] of otherSamples.entries()) {
    const call = await send(context, sample.request);
    results.push({ sample, result: call.result });
    if (!call.error) continue;
    // A function that always fails would fill the screen, so later failures are only counted.
    if (++failedCount <= MAX_LISTED_FAILURES) report({ topic, ...assessEval(call, sample, context) });
    const remaining = otherSamples.length - index - 1;
    if (call.error.code === "TIMEOUT" && remaining > 0) {
      report(notChecked(topic, `the remaining ${remaining} might time out too`));
      break;
    }
  }
  if (failedCount > MAX_LISTED_FAILURES)
    report({ topic, level: "fault", message: `${failedCount - MAX_LISTED_FAILURES} more gave no mark` });
  else if (failedCount === 0 && otherSamples.length > 0)
    report({ topic, level: "ok", message: `marked ${otherSamples.length} more` });
  return results;
}

/** Turns the result of evaluating a sample into a finding. */
function assessEval(call: CallResult, sample: Sample, context: CheckContext): Omit<Finding, "topic"> {
  const { result, error, ms } = call;
  if (result)
    return {
      level: "ok",
      message: `marked ${sample.name} ${describeMark(result)}, in ${formatSeconds(ms)}`,
    };
  const explained = explainFailedCall(call, context);
  // If there are several samples, the message says which of them failed.
  if (context.otherSamples.length > 0)
    return { level: "fault", ...explained, message: `${sample.name}: ${explained.message}` };
  // If the call timed out and the function printed no exception, the sample is not to blame: the function did
  // not reply, or replied without the call's id. A printed error reply does not count as an exception.
  const timedOutWithoutException =
    error?.code === "TIMEOUT" &&
    !call.output.some((line) => /error|exception/i.test(line) && !LOOKS_LIKE_A_REPLY.test(line));
  if (
    !sample.isGenerated ||
    isProgrammingError(error, context) ||
    timedOutWithoutException ||
    error?.code === "INVALID_RESULT" ||
    error?.code === "UNAVAILABLE"
  )
    return { level: "fault", ...explained };
  // The function may reasonably reject a generated sample, so that is not a fault. Some libraries for writing
  // functions crash or never reply when the function throws. That gets a warning instead of a note.
  const isCleanRejection = isReportedByFunction(error) || error?.code === "INVALID_REQUEST";
  const advice = [explained.advice, ADVICE_TO_GIVE_SAMPLE].filter(Boolean).join(" ");
  return {
    ...explained,
    level: isCleanRejection ? "note" : "warning",
    message: `rejected ${sample.name}: ${explained.message}`,
    advice,
  };
}

/** Checks a function that has no `eval` method. Such a function is valid only if it has a `chat` method. */
async function checkChat(context: CheckContext): Promise<void> {
  const { client, report } = context;
  const { status, body } = await client.send({
    path: "/chat",
    body: toJsonBytes({ messages: [{ role: "USER", content: "Hello" }] }),
  });
  const { code, message = "" } = JSON.parse(body.toString());
  // `/chat` reports a failure only in its body. A handler's message starts with the exception's type.
  const exceptionType = context.settings.resolvedHandler && message.split(":")[0];
  const error = new ShimmyError(code, message, { exceptionType });
  if (status === 200)
    report({ topic: "chat", level: "ok", message: "has no eval, and answered a generated conversation" });
  else if (status !== HTTP_NOT_IMPLEMENTED)
    report({ topic: "chat", level: levelOfFailure(error, context), message });
  else
    report({
      topic: "eval",
      level: "fault",
      message: "has neither eval nor chat",
      advice: 'Implement the method "eval".',
    });
}

/** Sends the same request again, to check that the mark stays the same and that the worker keeps running. */
async function checkRepeats(context: CheckContext, request: LocalRequest, first: CallResult): Promise<void> {
  const topic = "further calls";
  for (let repeat = 0; repeat < 3; repeat++) {
    const again = await send(context, request);
    if (again.error) return context.report({ topic, level: "fault", ...explainFailedCall(again, context) });
    const [before, after] = [first.result ?? {}, again.result ?? {}];
    if (after.is_correct !== before.is_correct || creditOf(after) !== creditOf(before)) {
      const advice = "Keep no state between calls, and seed anything that is random.";
      return context.report({
        topic,
        level: "warning",
        message: "gave a different mark when the same request was repeated",
        advice,
      });
    }
  }
  const workerStarts = context.events.all("worker-ready").length;
  if (workerStarts <= 1)
    return context.report({ topic, level: "ok", message: "gave the same mark three more times" });
  const message = "exits between calls, so each call waits for a new process to start";
  context.report({
    topic,
    level: "warning",
    message,
    advice: "Read calls in a loop, or use --interface file.",
  });
}

async function checkOptionalMethod(
  context: CheckContext,
  topic: "preview" | "healthcheck",
  body: object,
): Promise<void> {
  const call = await send(context, { command: topic, body: toJsonBytes(body) });
  const { result, error } = call;
  const report = (finding: Omit<Finding, "topic">) => context.report({ topic, ...finding });
  if (error?.details.lacksMethod) {
    const advice =
      topic === "preview"
        ? "Students will see no preview as they type."
        : "/evaluate/health will say OK without testing anything.";
    report({ level: "note", message: "has no such method", advice });
  } else if (error?.code === "TIMEOUT" && error.details.inconclusive) {
    // The default healthcheck's tests go on in the background, so slow tests break nothing.
    context.report(notChecked(topic, "the unit tests take longer than --worker-send-timeout"));
  } else if (error) {
    report({ level: levelOfFailure(error, context), ...explainFailedCall(call, context) });
  } else if (result?.tests_passed === false) {
    const failed = JSON.stringify([result.failures, result.errors].flat()).slice(0, 200);
    report({ level: "warning", message: `its own tests fail: ${failed}` });
  } else report({ level: "ok", message: `answered in ${formatSeconds(call.ms)}` });
}

/**
 * Checks that the function can read a request that is too large for a single read. The padding is the
 * feedback of an entry in `params.cases`, the list of alternative answers. That entry has no answer, so it is
 * never evaluated and cannot change the mark. `small` is the result of the same request without padding.
 */
async function checkLargeRequest(context: CheckContext, small: CallResult): Promise<void> {
  const { settings, report } = context;
  const sample = context.sample.value;
  const topic = "large request";
  const padding = "x".repeat(Math.min(LARGE_REQUEST_BYTES, settings["max-message-size"] / 2));
  const cases = [{ feedback: padding }];
  const large = await send(context, {
    body: toJsonBytes({ ...sample, params: { ...(sample.params as object), cases } }),
  });
  // If the small request got the same error, the size is not the cause.
  if (!large.error || large.error.message === small.error?.message) {
    return report({
      topic,
      level: "ok",
      message: `read ${Math.round(padding.length / 1000)} kB in ${formatSeconds(large.ms)}`,
    });
  }
  const advice = "Read until the message ends, however many reads that takes.";
  report({ topic, level: "fault", ...explainFailedCall(large, context), advice });
}
