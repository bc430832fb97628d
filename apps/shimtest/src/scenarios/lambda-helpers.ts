// Helpers for the AWS Lambda scenarios. `response` is the student's, and `answer` is the teacher's.
import type { Params } from "../harness/client.ts";
import { expectResult } from "../harness/expect.ts";
import type { FakeRuntimeApi } from "../harness/fake-runtime-api.ts";

/** Builds a request whose response and answer are both `value`. */
export const correctRequest = (value: string, params: Params = {}) => ({
  response: value,
  answer: value,
  params,
});

/** Delivers a Lambda event that holds a correct response, and expects the response to be marked correct. */
export const expectCorrectMark = async (api: FakeRuntimeApi) =>
  expectResult(await api.post(correctRequest("x")), { is_correct: true });
