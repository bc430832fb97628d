// Scenarios for the requests and Lambda events that the platform's base layer and its chat functions accept.
import { toHttpResponse } from "../harness/client.ts";
import { expectEqual, expectError, expectResult } from "../harness/expect.ts";
import { FakeRuntimeApi } from "../harness/fake-runtime-api.ts";
import { correctRequest } from "./lambda-helpers.ts";
import {
  chatRequest,
  evaluateRequest,
  expectFeedback,
  expectJsonBody,
  expectMuedError,
} from "./mued-messages.ts";
import { allRequire } from "./scenario.ts";

const CHAT_PATH = "/default/chat/tutor";
const CHAT_BODY = JSON.stringify(chatRequest("Hello"));
const CHAT_OUTPUT = { role: "ASSISTANT", content: "Hello" };

/** Delivers an event, and expects the reply to describe an HTTP response as the base layer's does. */
async function deliverForHttpResponse(api: FakeRuntimeApi, event: object) {
  const reply = JSON.parse((await api.deliver(event)).body);
  expectEqual("the reply's fields", Object.keys(reply).sort(), [
    "body",
    "headers",
    "isBase64Encoded",
    "statusCode",
  ]);
  return toHttpResponse(reply.statusCode, reply.headers, reply.body);
}

export const platformEvents = allRequire("platform-events", [
  {
    name: "a GET with a command header is handled like a POST, and is not cached",
    async run(fixture) {
      await fixture.start({ env: { AUTH_KEY: "k" } });
      const body = JSON.stringify(correctRequest("x"));
      const send = (headers: object, method = "GET") =>
        fixture.client.post(body, {
          method,
          headers: { "api-key": "k", "content-length": body.length, ...headers },
        });
      const httpResponse = await send({ command: "eval" });
      expectResult(httpResponse, { is_correct: true });
      expectEqual("Cache-Control", httpResponse.headers["cache-control"], "no-store");
      expectResult(await send({ command: "healthcheck" }), { tests_passed: true });
      expectError(fixture, await send({ command: "eval", "api-key": "wrong" }), "UNAUTHORIZED");
      expectError(fixture, await send({}), "METHOD_NOT_ALLOWED");
      expectError(fixture, await send({ command: "eval" }, "PUT"), "METHOD_NOT_ALLOWED");
    },
  },
  {
    name: "a gateway's event for a GET with a command header is handled like a POST",
    requires: ["lambda"],
    async run(fixture) {
      const { api } = await FakeRuntimeApi.launch(fixture);
      const body = JSON.stringify(correctRequest("x"));
      const event = { httpMethod: "GET", path: "/default/isExactEqual", headers: { command: "eval" }, body };
      expectResult(await deliverForHttpResponse(api, event), { is_correct: true });
    },
  },
  {
    name: "a direct event with a µEd path is routed by that path, and its reply has a status",
    requires: ["lambda", "mued", "chat"],
    async run(fixture) {
      const { api } = await FakeRuntimeApi.launch(fixture);
      const deliver = (event: object) => deliverForHttpResponse(api, event);
      const body = evaluateRequest("x");
      for (const event of [
        { path: "/evaluate", body: JSON.stringify(body) },
        { rawPath: "/staging/evaluate", body },
      ])
        expectFeedback(expectJsonBody(await deliver(event)), { awardedPoints: 1 });
      for (const path of ["/evaluate/health", "/staging/chat/health"])
        expectEqual("the health status", expectJsonBody(await deliver({ path })).status, "OK");
      for (const invalid of [undefined, "{", "{}"])
        expectMuedError(
          fixture,
          await deliver({ path: "/evaluate", body: invalid }),
          400,
          "VALIDATION_ERROR",
        );
      const headers = { "X-Api-Version": "99" };
      expectMuedError(
        fixture,
        await deliver({ path: "/evaluate", headers, body }),
        406,
        "VERSION_NOT_SUPPORTED",
      );
    },
  },
  {
    name: "a direct event with a command's body gets only the body of the HTTP response, whatever its path",
    requires: ["lambda"],
    async run(fixture) {
      const { api } = await FakeRuntimeApi.launch(fixture);
      for (const path of ["/isExactEqual", "/evaluate"]) {
        const reply = JSON.parse((await api.deliver({ path, body: correctRequest("x") })).body);
        expectEqual("the reply's fields", Object.keys(reply), ["command", "result"]);
      }
    },
  },
  {
    name: "a body with messages, no response and no command header is a chat",
    requires: ["chat"],
    async run(fixture) {
      await fixture.start();
      const post = (body: unknown, headers = {}) => fixture.client.post(body, { path: CHAT_PATH, headers });
      // shimmy validates the larger request on another thread.
      for (const padding of ["", "x".repeat(300_000)]) {
        const { output } = expectJsonBody(await post({ ...chatRequest("Hello"), conversationId: padding }));
        expectEqual("the output", output, CHAT_OUTPUT);
        expectMuedError(fixture, await post({ messages: [], padding }), 400, "VALIDATION_ERROR", "messages");
      }
      expectMuedError(
        fixture,
        await post(CHAT_BODY, { "x-api-version": "99" }),
        406,
        "VERSION_NOT_SUPPORTED",
      );
      expectError(fixture, await post(CHAT_BODY, { command: "eval" }), "INVALID_REQUEST");
      expectError(
        fixture,
        await post({ ...chatRequest("Hello"), ...correctRequest("x") }),
        "INVALID_REQUEST",
      );
    },
  },
  {
    name: "a chat gets a reply with a status from a gateway's event, and from a direct event with or without a body field",
    requires: ["lambda", "chat"],
    async run(fixture) {
      const { api } = await FakeRuntimeApi.launch(fixture);
      for (const event of [
        { httpMethod: "POST", path: CHAT_PATH, body: CHAT_BODY },
        { requestContext: { http: { method: "POST" } }, rawPath: CHAT_PATH, body: CHAT_BODY },
        { body: CHAT_BODY },
        chatRequest("Hello"),
      ])
        expectEqual(
          "the output",
          expectJsonBody(await deliverForHttpResponse(api, event)).output,
          CHAT_OUTPUT,
        );
      expectMuedError(
        fixture,
        await deliverForHttpResponse(api, { messages: "Hello" }),
        400,
        "VALIDATION_ERROR",
      );
    },
  },
]);
