// Scenarios for `/evaluate`, `/evaluate/health` and `/openapi.json`. The first two routes belong to µEd, an
// open HTTP API for educational services. `evaluateRequest(response, answer, params)` builds a request body,
// in which `answer` defaults to `response`. Params such as `result` and `fault` control the test function;
// see test-function/behaviour.ts.

import { expectEqual } from "../harness/expect.ts";
import type { Fixture } from "../harness/fixture.ts";
import { ALL_TRANSPORTS } from "../transports.ts";
import {
  evaluateRequest,
  expectFeedback,
  expectJsonBody,
  expectMuedError,
  postEvaluate,
} from "./mued-messages.ts";
import { allRequire, SHORT_SEND_TIMEOUT } from "./scenario.ts";

export const mued = allRequire("mued", [
  {
    name: "/evaluate marks a submission, under any URL path prefix",
    transports: ALL_TRANSPORTS,
    async run(fixture) {
      await fixture.start();
      const httpResponse = await fixture.client.post(evaluateRequest("x"), {
        path: "/prod/function/evaluate",
      });
      const nullFields = { responseLatex: null, responseSimplified: null };
      expectFeedback(expectJsonBody(httpResponse), {
        awardedPoints: 1,
        message: "from the function",
        ...nullFields,
      });
      expectEqual("X-Api-Version", httpResponse.headers["x-api-version"], "0.1.0");
      expectFeedback(expectJsonBody(await postEvaluate(fixture, evaluateRequest("x", "y"))), {
        awardedPoints: 0,
      });
    },
  },
  {
    name: "content is read from the field for the submission's type, or else from the field named value",
    async run(fixture) {
      await fixture.start();
      for (const [type, key] of Object.entries({
        TEXT: "text",
        CODE: "code",
        MODEL: "model",
        OTHER: "value",
      })) {
        // The field named by `key` must take precedence over the submission's `value`, which holds a wrong
        // response unless `key` is "value". The reference solution has only `value`, to test the fallback.
        const submission = { type, content: { value: "other", [key]: "x" } };
        const httpResponse = await postEvaluate(fixture, {
          submission,
          task: { title: "", referenceSolution: { value: "x" } },
        });
        expectFeedback(expectJsonBody(httpResponse), { awardedPoints: 1 });
      }
    },
  },
  {
    name: "feedback cases are applied, and a large value is not truncated",
    async run(fixture) {
      await fixture.start();
      const large = "é".repeat(2_000_000);
      // A case is an alternative answer. This case matches only if the function receives the same 4 MB value
      // as both the response and the answer.
      const cases = [{ answer: large, feedback: "from the case", mark: 1 }];
      const httpResponse = await postEvaluate(fixture, evaluateRequest(large, "other", { cases }));
      expectFeedback(expectJsonBody(httpResponse), {
        awardedPoints: 1,
        message: "from the case",
        matchedCase: 0,
      });
    },
  },
  {
    name: "a result's extra fields are passed on, and non-string feedback becomes JSON text",
    requires: ["mued-extras"],
    async run(fixture) {
      await fixture.start();
      const result = '{"is_correct":false,"feedback":["a"],"response_latex":"x^2","tags":["t"],"score":0.5}';
      const httpResponse = await postEvaluate(fixture, evaluateRequest(1, 1, { result }));
      expectFeedback(expectJsonBody(httpResponse), {
        message: '["a"]',
        responseLatex: "x^2",
        tags: ["t"],
        score: 0.5,
      });
    },
  },
  {
    name: "partial credit is passed on, and awardedPoints stays 0",
    requires: ["partial-credit", "mued-extras"],
    async run(fixture) {
      await fixture.start();
      const cases = [{ answer: 1, mark: 0.5 }];
      const httpResponse = await postEvaluate(fixture, evaluateRequest(1, 2, { cases }));
      expectFeedback(expectJsonBody(httpResponse), { awardedPoints: 0, partial_credit: 0.5, matchedCase: 0 });
    },
  },
  {
    name: "a request for pre-submission feedback returns a preview, and needs no task",
    async run(fixture) {
      await fixture.start();
      const { submission } = evaluateRequest("x");
      const httpResponse = await postEvaluate(fixture, {
        submission,
        preSubmissionFeedback: { enabled: true },
      });
      const preSubmissionFeedback = {
        preview: { echo: "x" },
        // The Lambda Feedback platform also expects the preview's fields next to `preview`.
        ...(fixture.supports("platform") && { echo: "x" }),
      };
      expectEqual("the feedback", expectJsonBody(httpResponse), [{ preSubmissionFeedback }]);
    },
  },
  {
    name: "an invalid request gets a 400 that names the field",
    async run(fixture) {
      await fixture.start();
      const { submission, task } = evaluateRequest("x");
      // Each key is text that the error message for that body must contain.
      const invalidBodies = {
        "task.referenceSolution": { submission },
        "submission.content": { task, submission: { ...submission, content: {} } },
        "submission.type": { task, submission: { ...submission, type: "POEM" } },
        JSON: "{",
      };
      for (const [mentioned, body] of Object.entries(invalidBodies)) {
        expectMuedError(fixture, await postEvaluate(fixture, body), 400, "VALIDATION_ERROR", mentioned);
      }
    },
  },
  {
    name: "a missing API key gets a 401, a function's error a 500, and a timeout a 504, each with its error code",
    async run(fixture) {
      await fixture.start({ env: { ...SHORT_SEND_TIMEOUT, AUTH_KEY: "k" } });
      const send = (fault?: "error" | "hang") =>
        postEvaluate(fixture, evaluateRequest(1, 1, { fault }), { "api-key": "k" });
      expectMuedError(fixture, await postEvaluate(fixture, evaluateRequest(1)), 401, "UNAUTHORIZED");
      expectMuedError(fixture, await fixture.client.get("/evaluate/health"), 401, "UNAUTHORIZED");
      expectMuedError(fixture, await send("error"), 500, "FUNCTION_ERROR", "error from the function");
      expectMuedError(fixture, await send("hang"), 504, "TIMEOUT");
    },
  },
  {
    name: "an unknown API version gets a 406 that lists the supported versions",
    async run(fixture) {
      await fixture.start();
      const { code, details } = expectJsonBody(
        await postEvaluate(fixture, evaluateRequest(1), { "x-api-version": "9" }),
        406,
      );
      expectEqual(
        "the error code and requested version",
        [code, details.requestedVersion],
        ["VERSION_NOT_SUPPORTED", "9"],
      );
      for (const version of details.supportedVersions) {
        const httpResponse = await postEvaluate(fixture, evaluateRequest(1), { "x-api-version": version });
        expectEqual(
          "the status and version",
          [httpResponse.status, httpResponse.headers["x-api-version"]],
          [200, version],
        );
      }
    },
  },
  ...Object.entries({ "passes its healthcheck": {}, "has no healthcheck": { lacksHealthcheck: true } }).map(
    ([description, behaviour]) => ({
      name: `a function that ${description} is reported as OK by /evaluate/health`,
      requires: "lacksHealthcheck" in behaviour ? ["mued-extras" as const] : [],
      async run(fixture: Fixture) {
        await fixture.start({ behaviour });
        const { status, capabilities } = expectJsonBody(await fixture.client.get("/evaluate/health"));
        expectEqual(
          "the health status and supportsEvaluate",
          [status, capabilities.supportsEvaluate],
          ["OK", true],
        );
      },
    }),
  ),
  {
    name: "a function that cannot start is reported as UNAVAILABLE by /evaluate/health",
    requires: ["ready"],
    async run(fixture) {
      await fixture.startServer({ behaviour: { exitStatusAtStart: 1 } });
      expectEqual(
        "the health status",
        expectJsonBody(await fixture.client.get("/evaluate/health"), 503).status,
        "UNAVAILABLE",
      );
    },
  },
  {
    name: "/openapi.json needs no API key, and describes every route",
    requires: ["openapi"],
    async run(fixture) {
      await fixture.start({ env: { AUTH_KEY: "k" } });
      const { openapi, paths } = expectJsonBody(await fixture.client.get("/prod/openapi.json"));
      const missing = ["/", "/health", "/evaluate", "/evaluate/health", "/chat", "/chat/health"].filter(
        (path) => !paths[path],
      );
      expectEqual("the OpenAPI version, and the missing paths", [openapi.slice(0, 3), missing], ["3.1", []]);
    },
  },
]);
