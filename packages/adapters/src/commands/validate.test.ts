import { ParamsSchema } from "@shimmy/protocol/params-schema";
import { expect, test } from "vitest";
import { validateRequest } from "./validate.ts";

test("validating a 180 KB request with 100 params.cases against a schema does not block the event loop", async () => {
  // A schema lowers the size at which validation moves to a separate thread, from 256 KiB to 16 KiB.
  const schema = new ParamsSchema(Buffer.from('{"additionalProperties":{"items":{"type":"number"}}}'));
  const cases = Array.from({ length: 100 }, (_, n) => ({ answer: 1, mark: 1, params: { n } }));
  const params = { list: Array(90_000).fill(1), cases };
  const bytes = Buffer.from(JSON.stringify({ response: 1, answer: 1, params }));
  const events = [];
  // This callback runs first only if the event loop is free while the request is being validated.
  setImmediate(() => events.push("event loop"));
  const request = await validateRequest("eval", { bytes }, schema);
  events.push("validated");
  expect(events).toEqual(["event loop", "validated"]);
  // Only a valid case has a `payload`, which is the message to send to the function.
  expect(request.cases.filter(({ payload }) => payload)).toHaveLength(100);
});
