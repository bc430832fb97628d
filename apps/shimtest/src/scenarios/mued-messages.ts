import type { Answer, Params } from "../harness/client.ts";
import { describe, expectSame, expectThat } from "../harness/expect.ts";
import type { Trial } from "../harness/trial.ts";

export function evaluation(response: unknown, answer = response, params: Params = {}) {
  return {
    submission: { type: "MATH", content: { expression: response } },
    task: { title: "A task", referenceSolution: { expression: answer } },
    configuration: { params },
  };
}

/** The test function takes a chat's orders from its context. */
export function conversation(content: string, context: Params = {}) {
  return { messages: [{ role: "USER", content }], context };
}

export function bodyOf(answer: Answer, status = 200) {
  expectThat(answer.status === status, `expected ${status}, got ${describe(answer)}`);
  return JSON.parse(answer.text);
}

/** Expects one item of feedback with these members, among others. */
export function expectFeedback(feedback: unknown, members: Record<string, unknown>): void {
  expectThat(
    Array.isArray(feedback) && feedback.length === 1,
    `expected one item, got ${JSON.stringify(feedback)}`,
  );
  for (const [name, value] of Object.entries(members)) expectSame(name, feedback[0][name], value);
}

export function expectMuedError(
  trial: Trial,
  answer: Answer,
  status: number,
  code: string,
  names = "",
): void {
  if (!trial.claims("error-codes")) {
    expectThat(
      Math.floor(answer.status / 100) === Math.floor(status / 100),
      `expected ${status}, got ${describe(answer)}`,
    );
    return;
  }
  const error = bodyOf(answer, status);
  const fits = error.code === code && typeof error.title === "string" && error.message.includes(names);
  expectThat(fits, `expected ${code} that names "${names}", got ${describe(answer)}`);
}
