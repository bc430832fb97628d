import { ParamsSchema } from "@shimmy/protocol/params-schema";
import { expect, test } from "vitest";
import { validateRequest } from "./validate.ts";

test("validating a 180 KB request with 100 params.cases against a schema does not block the event loop", async () => {
  // Without a schema, a request of this size would be validated on the main thread.
  const schema = new ParamsSchema(Buffer.from('{"additionalProperties":{"items":{"type":"number"}}}'));
  const cases = Array.from({ length: 100 }, (_, n) => ({ answer: 1, mark: 1, params: { n } }));
  const params = { list: Array(90_000).fill(1), cases };
  const bytes = Buffer.from(JSON.stringify({ response: 1, answer: 1, params }));
  const events = [];
  setImmediate(() => events.push("event loop"));
  const request = await validateRequest("eval", { bytes }, schema);
  events.push("validated");
  expect(events).toEqual(["event loop", "validated"]);
  expect(request.cases.filter(({ payload }) => payload)).toHaveLength(100);
});
