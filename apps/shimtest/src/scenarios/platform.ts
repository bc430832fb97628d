// What the Lambda Feedback platform and its toolkits send and expect, beyond the µEd description.
import { expectError, expectResult, expectSame, expectThat } from "../harness/expect.ts";
import { RuntimeApi } from "../harness/runtime-api.ts";
import type { Trial } from "../harness/trial.ts";
import { bodyOf, evaluation, expectFeedback, expectMuedError } from "./mued-messages.ts";
import { needing } from "./scenario.ts";

const evaluate = ({ client }: Trial, body: unknown) => client.post(body, { path: "/evaluate" });
const withExtension = (extension: object, params?: object) => ({
  ...evaluation("given", "right"),
  configuration: { params, vendorExtensions: { "x-lf": extension } },
});

function progressOf({ capabilities }: { capabilities: Record<string, unknown> }): unknown[] {
  return [capabilities.supportsStreaming, capabilities.supportedProgressStages];
}
const stagesWith = (stage: string) => ["preparing", "starting", stage, "completed", "failed"];

export const platform = needing("platform", [
  {
    name: "x-lf supplies the params and cases, and gets the details back",
    needs: ["mued"],
    async run(trial) {
      await trial.start();
      const cases = [{ answer: "given", mark: 1, feedback: "from the case" }];
      const symbols = { y: { latex: "y" } };
      const extension = {
        gradeParams: { verbatim: true, rtol: 1 },
        cases,
        symbols,
        submissionContext: { submissionsPerStudentPerResponseArea: 2 },
      };
      const feedback = bodyOf(await evaluate(trial, withExtension(extension, { rtol: 2 })));
      expectFeedback(feedback, {
        awardedPoints: 1,
        matchedCase: 0,
        vendorExtensions: { "x-lf": { responseLatex: null, responseSimplified: null, matchedCase: 0 } },
      });
      expectSame("the function's params", JSON.parse(feedback[0].received).params[0].params, {
        verbatim: true,
        rtol: 2,
        cases,
        symbols,
        submission_context: { submissions_per_student_per_response_area: 2 },
      });
    },
  },
  {
    name: "a preview's fields are directly under preSubmissionFeedback, in x-lf too",
    needs: ["mued"],
    async run(trial) {
      await trial.start();
      const answer = await evaluate(trial, {
        ...withExtension({}),
        preSubmissionFeedback: { enabled: true },
      });
      const fields = { preSubmissionFeedback: { echo: "given", preview: { echo: "given" } } };
      expectFeedback(bodyOf(answer), { ...fields, vendorExtensions: { "x-lf": fields } });
    },
  },
  {
    name: "markdown and files are accepted as content",
    needs: ["mued"],
    async run(trial) {
      await trial.start();
      const files = [{ path: "a.py", content: "pass" }];
      for (const [type, content, echo] of [
        ["TEXT", { markdown: "# Title" }, "# Title"],
        ["CODE", { files }, files],
      ]) {
        const body = {
          ...evaluation(0, 0, { echo: true }),
          submission: { type, content },
          task: { referenceSolution: content },
        };
        expectFeedback(bodyOf(await evaluate(trial, body)), { awardedPoints: 1, echo });
      }
    },
  },
  {
    name: "the health routes say whether the deployment streams, and which stages it reports",
    needs: ["mued", "chat", "progress"],
    async run(trial) {
      for (const streams of [true, false]) {
        const program = await trial.start({ env: { PROGRESS_STREAM_ENABLED: String(streams) } });
        const progressAt = async (path: string) => progressOf(bodyOf(await trial.client.get(path)));
        expectSame("/evaluate/health", await progressAt("/evaluate/health"), [
          streams,
          stagesWith("evaluating"),
        ]);
        expectSame("/chat/health", await progressAt("/chat/health"), [streams, stagesWith("thinking")]);
        await program.stop();
      }
    },
  },
  {
    name: "on Lambda, the health route does not offer a stream",
    needs: ["mued", "progress", "lambda"],
    async run(trial) {
      const { api } = await RuntimeApi.launch(trial);
      const path = "/evaluate/health";
      const reply = await api.deliver({
        version: "2.0",
        rawPath: path,
        requestContext: { http: { method: "GET", path } },
      });
      const health = JSON.parse(JSON.parse(reply.body).body);
      expectSame("the progress offered", progressOf(health), [false, stagesWith("evaluating")]);
    },
  },
  {
    name: "a submission that the function rejects is a 422 on both APIs, and a warning in a case",
    wires: ["stdio", "file"],
    needs: ["mued", "metrics"],
    async run(trial) {
      await trial.start();
      const code = trial.wire === "file" ? '"INVALID_SUBMISSION"' : 422;
      const params = {
        reply: `{"jsonrpc":"2.0","id":$ID,"error":{"code":${code},"message":"cannot parse"}}`,
      };
      expectError(trial, await trial.client.evaluate(1, 1, params), "INVALID_SUBMISSION", /cannot parse/);
      expectMuedError(
        trial,
        await evaluate(trial, evaluation(1, 1, params)),
        422,
        "INVALID_SUBMISSION",
        "cannot parse",
      );
      expectResult(await trial.client.evaluate(1, 2, { cases: [{ answer: 1, mark: 1, params }] }), {
        is_correct: false,
        warnings: [{ case: 0, message: "cannot parse" }],
      });
      const { text } = await trial.client.get("/metrics");
      const isCountedApart =
        text.includes('outcome="invalid_submission"} 2') && !text.includes("function_error");
      expectThat(isCountedApart, "the metrics count it as a failure of the function");
    },
  },
  {
    name: "the command grade means eval",
    async run(trial) {
      await trial.start();
      const answer = await trial.client.command("grade", { response: 1, answer: 1 });
      expectResult(answer, { is_correct: true });
      expectSame("the command", answer.command, "eval");
    },
  },
  {
    name: 'the error "Unknown command" means that the function lacks the method',
    wires: ["file"],
    needs: ["mued", "chat"],
    async run(trial) {
      await trial.start({ traits: { wolframErrors: true, lacksHealthcheck: true, lacksChat: true } });
      expectSame("the health", bodyOf(await trial.client.get("/evaluate/health")).status, "OK");
      expectMuedError(trial, await trial.client.get("/chat/health"), 501, "NOT_IMPLEMENTED");
    },
  },
]);
