// Scenarios for behaviour that the Lambda Feedback platform and its SDKs need, but that µEd does not specify.
// µEd is the open API that defines `/evaluate` and `/chat`, and `x-lf` is the platform's vendor extension to
// it. Options such as `echo` and `reply` control the test function; see test-function/behaviour.ts.
import { expectEqual, expectError, expectResult, expectThat } from "../harness/expect.ts";
import { FakeRuntimeApi } from "../harness/fake-runtime-api.ts";
import {
  evaluateRequest,
  expectFeedback,
  expectJsonBody,
  expectMuedError,
  postEvaluate,
} from "./mued-messages.ts";
import { allRequire } from "./scenario.ts";

/**
 * Builds a body for `/evaluate` with `extension` as its `x-lf` object. The response is "given" and the answer
 * is "right", so the response is incorrect.
 */
const withExtension = (extension: object, params?: object) => ({
  ...evaluateRequest("given", "right"),
  configuration: { params, vendorExtensions: { "x-lf": extension } },
});

function progressCapabilities({ capabilities }: { capabilities: Record<string, unknown> }): unknown[] {
  return [capabilities.supportsStreaming, capabilities.supportedProgressStages];
}

/** The progress stages that a health route lists. Only the middle `stage` differs between the routes. */
const stagesWith = (stage: string) => ["preparing", "starting", stage, "completed", "failed"];

export const platform = allRequire("platform", [
  {
    name: "params and cases are read from the x-lf extension, and the feedback has the result's details under x-lf",
    requires: ["mued"],
    async run(fixture) {
      await fixture.start();
      // A case is an alternative answer. This one matches, and makes the response correct.
      const cases = [{ answer: "given", mark: 1, feedback: "from the case" }];
      const symbols = { y: { latex: "y" } };
      const extension = {
        gradeParams: { echoRawMessage: true, rtol: 1 },
        cases,
        symbols,
        submissionContext: { submissionsPerStudentPerResponseArea: 2 },
      };
      const feedback = expectJsonBody(await postEvaluate(fixture, withExtension(extension, { rtol: 2 })));
      expectFeedback(feedback, {
        awardedPoints: 1,
        matchedCase: 0,
        vendorExtensions: { "x-lf": { responseLatex: null, responseSimplified: null, matchedCase: 0 } },
      });
      // `received` is the JSON-RPC call as the function saw it. `configuration.params` overrides the
      // extension's `gradeParams`, so `rtol` is 2.
      expectEqual("the function's params", JSON.parse(feedback[0].received).params[0].params, {
        echoRawMessage: true,
        rtol: 2,
        cases,
        symbols,
        submission_context: { submissions_per_student_per_response_area: 2 },
      });
    },
  },
  {
    name: "a preview's fields are returned directly under preSubmissionFeedback, and repeated in the x-lf extension",
    requires: ["mued"],
    async run(fixture) {
      await fixture.start();
      const httpResponse = await postEvaluate(fixture, {
        ...withExtension({}),
        preSubmissionFeedback: { enabled: true },
      });
      const fields = { preSubmissionFeedback: { echo: "given", preview: { echo: "given" } } };
      expectFeedback(expectJsonBody(httpResponse), { ...fields, vendorExtensions: { "x-lf": fields } });
    },
  },
  {
    name: "a submission's content may be markdown or a list of files",
    requires: ["mued"],
    async run(fixture) {
      await fixture.start();
      const files = [{ path: "a.py", content: "pass" }];
      for (const [type, content, echo] of [
        ["TEXT", { markdown: "# Title" }, "# Title"],
        ["CODE", { files }, files],
      ]) {
        const body = {
          ...evaluateRequest(0, 0, { echo: true }),
          submission: { type, content },
          task: { referenceSolution: content },
        };
        expectFeedback(expectJsonBody(await postEvaluate(fixture, body)), { awardedPoints: 1, echo });
      }
    },
  },
  {
    name: "the health routes say whether the deployment streams, and which stages it reports",
    requires: ["mued", "chat", "progress"],
    async run(fixture) {
      for (const isStreamEnabled of [true, false]) {
        const program = await fixture.start({ env: { PROGRESS_STREAM_ENABLED: String(isStreamEnabled) } });
        const progressAt = async (path: string) =>
          progressCapabilities(expectJsonBody(await fixture.client.get(path)));
        expectEqual(
          "supportsStreaming and the stages in /evaluate/health",
          await progressAt("/evaluate/health"),
          [isStreamEnabled, stagesWith("evaluating")],
        );
        expectEqual("supportsStreaming and the stages in /chat/health", await progressAt("/chat/health"), [
          isStreamEnabled,
          stagesWith("thinking"),
        ]);
        await program.stop();
      }
    },
  },
  {
    name: "on Lambda, /evaluate/health says that streaming is not supported",
    requires: ["mued", "progress", "lambda"],
    async run(fixture) {
      const { api } = await FakeRuntimeApi.launch(fixture);
      const path = "/evaluate/health";
      // `api.post` sends only POST requests, so this builds the Function URL event for a GET.
      const reply = await api.deliver({
        version: "2.0",
        rawPath: path,
        requestContext: { http: { method: "GET", path } },
      });
      // The reply to Lambda is a JSON description of an HTTP response, whose `body` is also JSON text.
      const health = JSON.parse(JSON.parse(reply.body).body);
      expectEqual("supportsStreaming and the stages in /evaluate/health", progressCapabilities(health), [
        false,
        stagesWith("evaluating"),
      ]);
    },
  },
  {
    name: "a submission that the function rejects gets a 422 from eval and /evaluate, but only a warning during a case",
    transports: ["stdio", "file"],
    requires: ["mued", "metrics"],
    async run(fixture) {
      await fixture.start();
      // A JSON-RPC error code must be a number, whereas a response file can give the code by name.
      const code = fixture.transport === "file" ? '"INVALID_SUBMISSION"' : 422;
      // The test function replaces `$ID` with the id of the call.
      const params = {
        reply: `{"jsonrpc":"2.0","id":$ID,"error":{"code":${code},"message":"cannot parse"}}`,
      };
      expectError(fixture, await fixture.client.evaluate(1, 1, params), "INVALID_SUBMISSION", /cannot parse/);
      expectMuedError(
        fixture,
        await postEvaluate(fixture, evaluateRequest(1, 1, params)),
        422,
        "INVALID_SUBMISSION",
        "cannot parse",
      );
      // Here only the case has the `reply` option, so the function rejects only the call for that case.
      expectResult(await fixture.client.evaluate(1, 2, { cases: [{ answer: 1, mark: 1, params }] }), {
        is_correct: false,
        warnings: [{ case: 0, message: "cannot parse" }],
      });
      const { text } = await fixture.client.get("/metrics");
      // The count is 2, because the third request succeeded with a warning.
      const isCountedSeparately =
        text.includes('outcome="invalid_submission"} 2') && !text.includes("function_error");
      expectThat(
        isCountedSeparately,
        "expected the metrics to count 2 requests as invalid_submission, and none as function_error",
      );
    },
  },
  {
    name: "the grade command is accepted as an alias of eval",
    async run(fixture) {
      await fixture.start();
      const httpResponse = await fixture.client.command("grade", { response: 1, answer: 1 });
      expectResult(httpResponse, { is_correct: true });
      expectEqual("the command", httpResponse.command, "eval");
    },
  },
  {
    name: 'a function that replies "Unknown command" is treated as not implementing the method',
    transports: ["file"],
    requires: ["mued", "chat"],
    async run(fixture) {
      // `wolframErrors` imitates the Wolfram Language SDK, which replies "Unknown command" with no error
      // code.
      await fixture.start({ behaviour: { wolframErrors: true, lacksHealthcheck: true, lacksChat: true } });
      expectEqual(
        "the health status",
        expectJsonBody(await fixture.client.get("/evaluate/health")).status,
        "OK",
      );
      expectMuedError(fixture, await fixture.client.get("/chat/health"), 501, "NOT_IMPLEMENTED");
    },
  },
]);
