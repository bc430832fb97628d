import { describe, expect, test } from "vitest";
import { serveForSuite } from "../test/serve.ts";

describe("the chat example", () => {
  const { send } = serveForSuite("examples/chat/evaluation.mjs");
  const hints = ["Draw the forces.", "Is momentum conserved?"];
  const userMessage = (content) => ({ role: "USER", content });
  const replyTo = async (...messages) =>
    (await (await send("/chat", { messages, context: { hints } })).json()).output.content;

  test("replies with the most relevant hint, then with the other hint, then says that none are left", async () => {
    // U+2028 is a Unicode line separator, which must not split the message on its way to the function.
    const conversation = [userMessage("What about\u2028momentum?")];
    for (const expected of [hints[1], hints[0], "I have no more hints"]) {
      const content = await replyTo(...conversation);
      expect(content).toContain(expected);
      conversation.push({ role: "ASSISTANT", content }, userMessage("And momentum?"));
    }
  });

  test("streams its two progress reports as `thinking` events, between shimmy's own events", async () => {
    // Streaming is available only in this version of the API.
    const headers = { accept: "text/event-stream", "x-api-version": "0.1.1-dev" };
    const stream = await (await send("/chat", { messages: [userMessage("Help")] }, headers)).text();
    const eventNames = stream.match(/(?<=^event: ).*/gm);
    expect(eventNames).toEqual(["preparing", "starting", "thinking", "thinking", "completed"]);
  });
});
