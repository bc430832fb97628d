// Request builders and assertions for `/evaluate` and `/chat`. These routes belong to µEd, an open HTTP API
// for educational services.
import type { HttpResponse, Params } from "../harness/client.ts";
import { describeHttpResponse, expectEqual, expectThat, isSameStatusClass } from "../harness/expect.ts";
import type { Fixture } from "../harness/fixture.ts";

/**
 * Builds a body for `/evaluate`. The teacher's `answer` defaults to the student's `response`, which makes the
 * response correct.
 */
export function evaluateRequest(response: unknown, answer = response, params: Params = {}) {
  return {
    submission: { type: "MATH", content: { expression: response } },
    task: { title: "A task", referenceSolution: { expression: answer } },
    configuration: { params },
  };
}

/**
 * Builds a body for `/chat`. A chat request has no `params`, so the options that control shimtest's test
 * function go in `context` instead.
 */
export function chatRequest(content: string, context: Params = {}) {
  return { messages: [{ role: "USER", content }], context };
}

export function postEvaluate({ client }: Fixture, body: unknown, headers = {}): Promise<HttpResponse> {
  return client.post(body, { path: "/evaluate", headers });
}

/** Expects the given HTTP status, and returns the body parsed as JSON. */
export function expectJsonBody(httpResponse: HttpResponse, status = 200) {
  expectThat(httpResponse.status === status, `expected ${status}, got ${describeHttpResponse(httpResponse)}`);
  return JSON.parse(httpResponse.text);
}

/** Expects exactly one feedback item, with these fields. Other fields are ignored. */
export function expectFeedback(feedback: unknown, fields: Record<string, unknown>): void {
  expectThat(
    Array.isArray(feedback) && feedback.length === 1,
    `expected one feedback item, got ${JSON.stringify(feedback)}`,
  );
  for (const [name, value] of Object.entries(fields)) expectEqual(name, feedback[0][name], value);
}

/**
 * Expects a µEd error that has the given status and code, a title, and a message that contains `messagePart`.
 * If the program under test lacks the `error-codes` feature (see features.ts), only the class of the status
 * (4xx or 5xx) is checked.
 */
export function expectMuedError(
  fixture: Fixture,
  httpResponse: HttpResponse,
  status: number,
  code: string,
  messagePart = "",
): void {
  if (!fixture.supports("error-codes")) {
    expectThat(
      isSameStatusClass(httpResponse.status, status),
      `expected ${status}, got ${describeHttpResponse(httpResponse)}`,
    );
    return;
  }
  const error = expectJsonBody(httpResponse, status);
  const matches =
    error.code === code && typeof error.title === "string" && error.message.includes(messagePart);
  expectThat(
    matches,
    `expected ${code} that mentions "${messagePart}", got ${describeHttpResponse(httpResponse)}`,
  );
}
