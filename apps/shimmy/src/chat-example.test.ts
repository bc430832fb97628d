import { describe, expect, test } from "vitest";
import { serveForSuite } from "../test/serve.ts";

describe("the chat example", () => {
  const { send } = serveForSuite("examples/chat/evaluation.mjs");
  const hints = ["Draw the forces.", "Is momentum conserved?"];
  const user = (content) => ({ role: "USER", content });
  const reply = async (...messages) =>
    (await (await send("/chat", { messages, context: { hints } })).json()).output.content;

  test("gives the hint that fits, then the other, then none", async () => {
    const conversation = [user("What about\u2028momentum?")];
    for (const expected of [hints[1], hints[0], "I have no more hints"]) {
      const content = await reply(...conversation);
      expect(content).toContain(expected);
      conversation.push({ role: "ASSISTANT", content }, user("And momentum?"));
    }
  });

  test("reports its progress", async () => {
    const headers = { accept: "text/event-stream", "x-api-version": "0.1.1-dev" };
    const stream = await (await send("/chat", { messages: [user("Help")] }, headers)).text();
    expect(stream.match(/(?<=^event: ).*/gm)).toEqual([
      "preparing",
      "starting",
      "thinking",
      "thinking",
      "completed",
    ]);
  });
});
