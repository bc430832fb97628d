// Scenarios for an evaluation that has no answer.
import { expectEqual, expectError, expectResult } from "../harness/expect.ts";
import { FakeRuntimeApi } from "../harness/fake-runtime-api.ts";
import { evaluateRequest, expectJsonBody, expectMuedError, postEvaluate } from "./mued-messages.ts";
import { allRequire } from "./scenario.ts";

const env = { FUNCTION_ALLOW_NULL_ANSWER: "true" };
const params = { echoRawMessage: true };
/** shimmy validates a request of this size on another thread. */
const LARGE_RESPONSE = "x".repeat(300_000);
const TASKS_WITHOUT_ANSWER = [
  undefined,
  null,
  { title: "A task" },
  { referenceSolution: null },
  { referenceSolution: {} },
  { referenceSolution: { expression: null } },
];

const withTask = (task: unknown, response = "x") => ({ ...evaluateRequest(response, 0, params), task });

/** `received` is the JSON-RPC call as the test function saw it. */
function expectNullAnswer({ received }: Readonly<Record<string, unknown>>): void {
  const call = JSON.parse(String(received));
  expectEqual("the method and the answer", [call.method, call.params[0].answer], ["eval", null]);
}

export const nullAnswer = allRequire("null-answer", [
  {
    name: "by default, an evaluation without an answer is rejected, and the error names the setting",
    requires: ["mued"],
    async run(fixture) {
      await fixture.start();
      for (const body of [{ response: 1 }, { response: 1, answer: null }, { response: LARGE_RESPONSE }])
        expectError(fixture, await fixture.client.post(body), "INVALID_REQUEST", /--allow-null-answer/);
      for (const task of TASKS_WITHOUT_ANSWER) {
        const httpResponse = await postEvaluate(fixture, withTask(task));
        expectMuedError(fixture, httpResponse, 400, "VALIDATION_ERROR", "--allow-null-answer");
      }
    },
  },
  {
    name: "with FUNCTION_ALLOW_NULL_ANSWER, a missing answer reaches the function as null on both APIs",
    requires: ["mued"],
    async run(fixture) {
      await fixture.start({ env });
      for (const response of ["x", LARGE_RESPONSE]) {
        for (const answer of [undefined, null])
          expectNullAnswer(expectResult(await fixture.client.evaluate(response, answer, params)));
        for (const task of TASKS_WITHOUT_ANSWER)
          expectNullAnswer(expectJsonBody(await postEvaluate(fixture, withTask(task, response)))[0]);
      }
      const cases = [{ answer: "x", mark: 1 }];
      expectResult(await fixture.client.evaluate("x", null, { cases }), {
        is_correct: true,
        matched_case: 0,
      });
    },
  },
  {
    name: "with FUNCTION_ALLOW_NULL_ANSWER, an answer under the wrong key and a null response are still rejected",
    requires: ["mued"],
    async run(fixture) {
      await fixture.start({ env });
      for (const body of [{ response: 1, anwser: 1 }, { response: null }])
        expectError(fixture, await fixture.client.post(body), "INVALID_REQUEST");
      const httpResponse = await postEvaluate(fixture, withTask({ referenceSolution: { text: "x" } }));
      expectMuedError(fixture, httpResponse, 400, "VALIDATION_ERROR", "task.referenceSolution");
    },
  },
  {
    name: "FUNCTION_ALLOW_NULL_ANSWER applies on Lambda",
    requires: ["mued", "lambda"],
    async run(fixture) {
      const { api } = await FakeRuntimeApi.launch(fixture, { env });
      expectNullAnswer(expectResult(await api.post({ response: "x", params })));
      expectNullAnswer(expectJsonBody(await api.post(withTask(undefined), { path: "/evaluate" }))[0]);
    },
  },
  {
    name: "with FUNCTION_ALLOW_NULL_ANSWER, /openapi.json does not require an answer",
    requires: ["openapi"],
    async run(fixture) {
      await fixture.start({ env });
      const { components } = expectJsonBody(await fixture.client.get("/openapi.json"));
      const { required, properties } = components.schemas.EvalRequest;
      expectEqual("the required fields", required, ["response"]);
      expectEqual("what the answer must not be", properties.answer.not, undefined);
    },
  },
]);
