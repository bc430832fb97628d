// What the answers to a few calls say about a function.
import type { ShimmyError } from "@shimmy/protocol";
import type { LocalRequest } from "../local-client.ts";
import { type Examination, isOnStdio } from "./examination.ts";
import { type Finding, seconds } from "./findings.ts";

interface Outcome {
  readonly ms: number;
  readonly result?: Record<string, unknown>;
  readonly error: ShimmyError | undefined;
  readonly output: string[];
}

const LARGE_BYTES = 1e6;
const LIKE_A_REPLY = /"(result|jsonrpc)":|"error": ?[{"]/;
const GIVE_A_SAMPLE = "Give a real one with --response and --answer, or in a file.";

const isReportedByFunction = (error: ShimmyError | undefined) =>
  error?.code === "FUNCTION_ERROR" || error?.code === "INVALID_SUBMISSION";

const asJson = (value: unknown) => Buffer.from(JSON.stringify(value));

async function ask({ caller, witness }: Examination, request: LocalRequest): Promise<Outcome> {
  const start = performance.now();
  const { body, error } = await caller.send(request);
  return {
    result: JSON.parse(body.toString()).result,
    error,
    ms: performance.now() - start,
    output: witness.takeOutput(),
  };
}

function explain(
  { error, output }: Outcome,
  { settings }: Examination,
): Pick<Finding, "message" | "advice" | "output"> {
  const advice: Record<string, string> = {
    INVALID_RESULT: /NaN/.test(error?.message ?? "")
      ? "Return null or a string in place of such a number."
      : "Return is_correct from eval, preview from preview, and tests_passed with three lists from healthcheck.",
    FUNCTION_CRASHED: "Catch the exception, and reply with an error or with feedback.",
    TIMEOUT: `Reply to every call, with its id${isOnStdio(settings) ? ", and flush stdout" : ""}, also after an exception. If it is only slow, raise --worker-send-timeout.`,
  };
  if (error?.code === "TIMEOUT" && output.some((line) => LIKE_A_REPLY.test(line))) {
    return {
      message: "replied, but not with the call's id",
      advice: 'Copy each call\'s id into its reply. If one reply has "jsonrpc", every reply must have it.',
      output,
    };
  }
  return { message: error?.summary ?? "", advice: advice[error?.code ?? ""], output };
}

export async function examineCalls(examination: Examination): Promise<void> {
  const { sample, given, report } = examination;
  const request = given ?? { body: asJson(sample) };
  const first = await ask(examination, request);
  if (first.error?.details.lacksMethod) return examineChat(examination);
  report({ topic: "eval", ...judgeEval(first, examination) });
  // Each further call would wait as long.
  if (first.error?.code === "TIMEOUT") return;
  if (!first.error) await examineRepeats(examination, request, first);
  await examineOptional(examination, "preview", { response: sample.response, params: sample.params });
  await examineOptional(examination, "healthcheck", {});
  if (first.error === undefined || isReportedByFunction(first.error)) await examineLarge(examination, first);
}

function judgeEval(outcome: Outcome, examination: Examination): Omit<Finding, "topic"> {
  const { result, error, ms } = outcome;
  const which = examination.given ? "the sample" : "a made-up request";
  if (result)
    return {
      level: "ok",
      message: `marked ${which} ${result.is_correct ? "correct" : "incorrect"}, in ${seconds(ms)}`,
    };
  const explained = explain(outcome, examination);
  // Some SDKs crash or fall silent when they reject a request. One that has never said a word is another matter.
  const isMute =
    error?.code === "TIMEOUT" &&
    !outcome.output.some((line) => /error|exception/i.test(line) && !LIKE_A_REPLY.test(line));
  if (examination.given || isMute || error?.code === "INVALID_RESULT" || error?.code === "UNAVAILABLE")
    return { level: "fault", ...explained };
  const isOrderly = isReportedByFunction(error) || error?.code === "INVALID_REQUEST";
  const advice = [explained.advice, GIVE_A_SAMPLE].filter(Boolean).join(" ");
  return {
    ...explained,
    level: isOrderly ? "note" : "warning",
    message: `rejected ${which}: ${explained.message}`,
    advice,
  };
}

async function examineChat(examination: Examination): Promise<void> {
  const { caller, report } = examination;
  const { status, body } = await caller.send({
    path: "/chat",
    body: asJson({ messages: [{ role: "USER", content: "Hello" }] }),
  });
  const { message, code } = JSON.parse(body.toString());
  if (status === 200)
    report({ topic: "chat", level: "ok", message: "has no eval, and answered a made-up conversation" });
  else if (status !== 501)
    report({ topic: "chat", level: code === "INVALID_RESULT" ? "fault" : "note", message });
  else
    report({
      topic: "eval",
      level: "fault",
      message: "has neither eval nor chat",
      advice: 'Answer the method "eval".',
    });
}

async function examineRepeats(
  examination: Examination,
  request: LocalRequest,
  first: Outcome,
): Promise<void> {
  const topic = "further calls";
  for (let call = 0; call < 3; call++) {
    const again = await ask(examination, request);
    if (again.error) return examination.report({ topic, level: "fault", ...explain(again, examination) });
    if (again.result?.is_correct !== first.result?.is_correct) {
      const advice = "Keep no state between calls, and seed anything that is random.";
      return examination.report({
        topic,
        level: "warning",
        message: "gave the same request another mark",
        advice,
      });
    }
  }
  const starts = examination.witness.entries.filter(({ message }) => message === "worker ready").length;
  if (starts <= 1)
    return examination.report({ topic, level: "ok", message: "gave the same mark three more times" });
  const message = "exits between calls, so each waits for a new start";
  examination.report({
    topic,
    level: "warning",
    message,
    advice: "Read calls in a loop, or use --interface file.",
  });
}

async function examineOptional(
  examination: Examination,
  topic: "preview" | "healthcheck",
  body: object,
): Promise<void> {
  const outcome = await ask(examination, { command: topic, body: asJson(body) });
  const { result, error } = outcome;
  const report = (finding: Omit<Finding, "topic">) => examination.report({ topic, ...finding });
  if (error?.details.lacksMethod) {
    const advice =
      topic === "preview"
        ? "Students will see no preview as they type."
        : "/evaluate/health will say OK without testing anything.";
    report({ level: "note", message: "has no such method", advice });
  } else if (error) {
    const level =
      error.code === "INVALID_RESULT" ? "fault" : isReportedByFunction(error) ? "note" : "warning";
    report({ level, ...explain(outcome, examination) });
  } else if (result?.tests_passed === false) {
    const failed = JSON.stringify([result.failures, result.errors].flat()).slice(0, 200);
    report({ level: "warning", message: `its own tests fail: ${failed}` });
  } else report({ level: "ok", message: `answered in ${seconds(outcome.ms)}` });
}

/** The bulk is a case with no answer, which reaches the function and means nothing to it. */
async function examineLarge(examination: Examination, small: Outcome): Promise<void> {
  const { sample, settings, report } = examination;
  const topic = "large request";
  const cases = [{ feedback: "x".repeat(Math.min(LARGE_BYTES, settings["max-message-size"] / 2)) }];
  const large = await ask(examination, {
    body: asJson({ ...sample, params: { ...(sample.params as object), cases } }),
  });
  if (!large.error || large.error.message === small.error?.message) {
    return report({
      topic,
      level: "ok",
      message: `read ${Math.round((cases[0]?.feedback.length ?? 0) / 1000)} kB in ${seconds(large.ms)}`,
    });
  }
  const advice = "Read until the message ends, however many reads that takes.";
  report({ topic, level: "fault", ...explain(large, examination), advice });
}
