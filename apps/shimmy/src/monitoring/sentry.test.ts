import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test, vi } from "vitest";
import { startSentry } from "./sentry.ts";

async function sentryThat(answers) {
  const events = [];
  const server = createServer(async (request, response) => {
    events.push(JSON.parse((await text(request)).split("\n")[2]));
    answers(response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const log = { info: vi.fn(), warn: vi.fn() };
  const dsn = `http://key@127.0.0.1:${server.address().port}/1`;
  return { ...startSentry({ dsn, environment: "test", debug: true }, log), events, log };
}

test("an internal error is sent with its stack and its ids, and nothing else of the line", async () => {
  const { report, flush, events, log } = await sentryThat((response) => response.end());
  report({ request_id: "id", last_output: ["secret"], err: new TypeError("broken") }, "internal error");
  await flush();
  const [{ exception, tags }] = events;
  expect(exception.values).toMatchObject([{ type: "TypeError", value: "broken" }]);
  expect(exception.values[0].stacktrace.frames.at(-1).filename).toContain("sentry.test.ts");
  expect([tags, log.info.mock.calls.length]).toEqual([{ request_id: "id" }, 1]);
  expect(JSON.stringify(events)).not.toContain("secret");
});

test("a Sentry that hangs up is only a warning", async () => {
  const { report, flush, log } = await sentryThat((response) => response.destroy());
  report({}, "a crash");
  await flush();
  expect(log.warn).toHaveBeenCalledOnce();
});
