import { WIRES } from "../features.ts";
import { describe, expectSame, expectThat } from "../harness/expect.ts";
import type { Trial } from "../harness/trial.ts";
import { bodyOf, conversation, evaluation, expectFeedback, expectMuedError } from "./mued-messages.ts";
import { needing, SHORT_SEND_TIMEOUT } from "./scenario.ts";

const evaluate = ({ client }: Trial, body: unknown, headers = {}) =>
  client.post(body, { path: "/evaluate", headers });
const chat = ({ client }: Trial, body: unknown) => client.post(body, { path: "/chat" });

export const mued = needing("mued", [
  {
    name: "a submission is marked, under any prefix",
    wires: WIRES,
    async run(trial) {
      await trial.start();
      const answer = await trial.client.post(evaluation("x"), { path: "/prod/function/evaluate" });
      const unset = { responseLatex: null, responseSimplified: null };
      expectFeedback(bodyOf(answer), { awardedPoints: 1, message: "from the function", ...unset });
      expectSame("X-Api-Version", answer.headers["x-api-version"], "0.1.0");
      expectFeedback(bodyOf(await evaluate(trial, evaluation("x", "y"))), { awardedPoints: 0 });
    },
  },
  {
    name: "each type has its member, or else value",
    async run(trial) {
      await trial.start();
      for (const [type, key] of Object.entries({
        TEXT: "text",
        CODE: "code",
        MODEL: "model",
        OTHER: "value",
      })) {
        const submission = { type, content: { value: "other", [key]: "x" } };
        const answer = await evaluate(trial, {
          submission,
          task: { title: "", referenceSolution: { value: "x" } },
        });
        expectFeedback(bodyOf(answer), { awardedPoints: 1 });
      }
    },
  },
  {
    name: "cases apply, and a large value travels whole",
    async run(trial) {
      await trial.start();
      const large = "é".repeat(2_000_000);
      const cases = [{ answer: large, feedback: "from the case", mark: 1 }];
      const answer = await evaluate(trial, evaluation(large, "other", { cases }));
      expectFeedback(bodyOf(answer), { awardedPoints: 1, message: "from the case", matchedCase: 0 });
    },
  },
  {
    name: "a result's other members are passed on, and feedback that is no string is JSON text",
    needs: ["mued-extras"],
    async run(trial) {
      await trial.start();
      const result = '{"is_correct":false,"feedback":["a"],"response_latex":"x^2","tags":["t"],"score":0.5}';
      const answer = await evaluate(trial, evaluation(1, 1, { result }));
      expectFeedback(bodyOf(answer), { message: '["a"]', responseLatex: "x^2", tags: ["t"], score: 0.5 });
    },
  },
  {
    name: "a preview needs no task",
    async run(trial) {
      await trial.start();
      const { submission } = evaluation("x");
      const answer = await evaluate(trial, { submission, preSubmissionFeedback: { enabled: true } });
      const preSubmissionFeedback = {
        preview: { echo: "x" },
        ...(trial.claims("platform") && { echo: "x" }),
      };
      expectSame("the feedback", bodyOf(answer), [{ preSubmissionFeedback }]);
    },
  },
  {
    name: "a bad request is a 400 that names the field",
    async run(trial) {
      await trial.start();
      const { submission, task } = evaluation("x");
      const faulty = {
        "task.referenceSolution": { submission },
        "submission.content": { task, submission: { ...submission, content: {} } },
        "submission.type": { task, submission: { ...submission, type: "POEM" } },
        JSON: "{",
      };
      for (const [names, body] of Object.entries(faulty)) {
        expectMuedError(trial, await evaluate(trial, body), 400, "VALIDATION_ERROR", names);
      }
    },
  },
  {
    name: "other errors keep their status and code",
    async run(trial) {
      await trial.start({ env: { ...SHORT_SEND_TIMEOUT, AUTH_KEY: "k" } });
      const send = (fault?: "error" | "hang") =>
        evaluate(trial, evaluation(1, 1, { fault }), { "api-key": "k" });
      expectMuedError(trial, await evaluate(trial, evaluation(1)), 401, "UNAUTHORIZED");
      expectMuedError(trial, await trial.client.get("/evaluate/health"), 401, "UNAUTHORIZED");
      expectMuedError(trial, await send("error"), 500, "FUNCTION_ERROR", "the function objects");
      expectMuedError(trial, await send("hang"), 504, "TIMEOUT");
    },
  },
  {
    name: "an unknown version is a 406 that lists the known ones",
    async run(trial) {
      await trial.start();
      const { code, details } = bodyOf(await evaluate(trial, evaluation(1), { "x-api-version": "9" }), 406);
      expectSame("the refusal", [code, details.requestedVersion], ["VERSION_NOT_SUPPORTED", "9"]);
      for (const version of details.supportedVersions) {
        const answer = await evaluate(trial, evaluation(1), { "x-api-version": version });
        expectSame(
          "the status and version",
          [answer.status, answer.headers["x-api-version"]],
          [200, version],
        );
      }
    },
  },
  ...Object.entries({ "passes its healthcheck": {}, "has no healthcheck": { lacksHealthcheck: true } }).map(
    ([how, traits]) => ({
      name: `a function that ${how} is healthy`,
      needs: "lacksHealthcheck" in traits ? ["mued-extras" as const] : [],
      async run(trial: Trial) {
        await trial.start({ traits });
        const { status, capabilities } = bodyOf(await trial.client.get("/evaluate/health"));
        expectSame("the health", [status, capabilities.supportsEvaluate], ["OK", true]);
      },
    }),
  ),
  {
    name: "a function that cannot start is unavailable",
    needs: ["ready"],
    async run(trial) {
      await trial.serve({ traits: { exitsAtStart: 1 } });
      expectSame("the health", bodyOf(await trial.client.get("/evaluate/health"), 503).status, "UNAVAILABLE");
    },
  },
  {
    name: "/openapi.json needs no key, and describes every route",
    needs: ["openapi"],
    async run(trial) {
      await trial.start({ env: { AUTH_KEY: "k" } });
      const { openapi, paths } = bodyOf(await trial.client.get("/prod/openapi.json"));
      const lacking = ["/", "/health", "/evaluate", "/evaluate/health", "/chat", "/chat/health"].filter(
        (path) => !paths[path],
      );
      expectSame("the version, and the paths that it lacks", [openapi.slice(0, 3), lacking], ["3.1", []]);
    },
  },
]);

export const chats = needing("chat", [
  {
    name: "a conversation is answered",
    wires: WIRES,
    async run(trial) {
      await trial.start();
      const answer = await chat(trial, {
        ...conversation("hello"),
        conversationId: "c",
        user: null,
        callbackUrl: null,
      });
      const metadata = { members: ["messages", "context", "conversationId", "user"] };
      expectSame("the answer", bodyOf(answer), { output: { role: "ASSISTANT", content: "hello" }, metadata });
    },
  },
  {
    name: "no messages is a 400, and no output a 500",
    async run(trial) {
      await trial.start();
      expectMuedError(trial, await chat(trial, { messages: [] }), 400, "VALIDATION_ERROR", "messages");
      const answer = await chat(trial, conversation("", { result: '{"output":{"role":"ASSISTANT"}}' }));
      expectMuedError(trial, answer, 500, "INVALID_RESULT", "output.content");
    },
  },
  {
    name: "its health is the function's, with the rest filled in",
    async run(trial) {
      await trial.start();
      const answer = await trial.client.get("/chat/health");
      const { status, capabilities } = bodyOf(answer);
      const fits = status === "OK" && capabilities.supportsChat && capabilities.supportedModels?.length === 0;
      expectThat(fits, `got ${describe(answer)}`);
    },
  },
  {
    name: "a function without it gets a 501",
    async run(trial) {
      await trial.start({ traits: { lacksChat: true } });
      expectMuedError(trial, await chat(trial, conversation("hello")), 501, "NOT_IMPLEMENTED");
      expectMuedError(trial, await trial.client.get("/chat/health"), 501, "NOT_IMPLEMENTED");
    },
  },
]);
