// The routes `/chat` and `/chat/health`, which belong to µEd, an open HTTP API for educational services.

import { describeHttpResponse, expectEqual, expectThat } from "../harness/expect.ts";
import type { Fixture } from "../harness/fixture.ts";
import { ALL_TRANSPORTS } from "../transports.ts";
import { chatRequest, expectJsonBody, expectMuedError } from "./mued-messages.ts";
import { allRequire } from "./scenario.ts";

const postChat = ({ client }: Fixture, body: unknown) => client.post(body, { path: "/chat" });

export const chat = allRequire("chat", [
  {
    name: "/chat passes a conversation to the function, and returns the function's output",
    transports: ALL_TRANSPORTS,
    async run(fixture) {
      await fixture.start();
      const httpResponse = await postChat(fixture, {
        ...chatRequest("hello"),
        conversationId: "c",
        user: null,
        callbackUrl: null,
      });
      // The test function lists the fields that it received. `callbackUrl` is meant for the server, so it
      // must not be among them.
      const metadata = { fields: ["messages", "context", "conversationId", "user"] };
      expectEqual("the body", expectJsonBody(httpResponse), {
        output: { role: "ASSISTANT", content: "hello" },
        metadata,
      });
    },
  },
  {
    name: "an empty message list gets a 400, and a function's result without content gets a 500",
    async run(fixture) {
      await fixture.start();
      expectMuedError(
        fixture,
        await postChat(fixture, { messages: [] }),
        400,
        "VALIDATION_ERROR",
        "messages",
      );
      const httpResponse = await postChat(
        fixture,
        chatRequest("", { result: '{"output":{"role":"ASSISTANT"}}' }),
      );
      expectMuedError(fixture, httpResponse, 500, "INVALID_RESULT", "output.content");
    },
  },
  {
    name: "/chat/health returns the function's capabilities, with defaults for the rest",
    async run(fixture) {
      await fixture.start();
      const httpResponse = await fixture.client.get("/chat/health");
      // The test function reports only `supportsChat`, so the other fields are the defaults of the program under test.
      const { status, capabilities } = expectJsonBody(httpResponse);
      const isAsExpected =
        status === "OK" && capabilities.supportsChat && capabilities.supportedModels?.length === 0;
      expectThat(
        isAsExpected,
        `expected status OK, supportsChat and an empty supportedModels, got ${describeHttpResponse(httpResponse)}`,
      );
    },
  },
  {
    name: "/chat and /chat/health return 501 if the function does not implement chat",
    async run(fixture) {
      await fixture.start({ behaviour: { lacksChat: true } });
      expectMuedError(fixture, await postChat(fixture, chatRequest("hello")), 501, "NOT_IMPLEMENTED");
      expectMuedError(fixture, await fixture.client.get("/chat/health"), 501, "NOT_IMPLEMENTED");
    },
  },
]);
