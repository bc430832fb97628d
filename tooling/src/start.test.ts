import { join } from "node:path";
import { expect, test } from "vitest";
import { root, startNode } from "./testing.ts";

test("`pnpm start` prints a curl command that gets a correct mark, and exits cleanly on Ctrl-C", async () => {
  const { child, waitForOutput, ended } = startNode([join(root, "tooling/src/start.ts")], {
    env: { HTTP_PORT: "0" },
  });
  const [, url, body] = await waitForOutput(/curl (http:\/\/127\.0\.0\.1:\d+) -d '(.*)'\n/);
  // This is the Content-Type that `curl -d` sends.
  const headers = { "Content-Type": "application/x-www-form-urlencoded" };
  const response = await fetch(url, { method: "POST", headers, body });
  expect(await response.json()).toMatchObject({ result: { is_correct: true } });

  child.kill("SIGINT");
  const { status, stderr } = await ended;
  expect(status).toBe(0);
  expect(stderr).toContain("signal=SIGINT");
  // shimmy must receive the signal only once. A second signal would make shimmy log this message.
  expect(stderr).not.toContain("killing the workers");
});

test("`pnpm start` serves the function that FUNCTION_HANDLER names instead of the example", async () => {
  const { waitForOutput } = startNode([join(root, "tooling/src/start.ts")], {
    env: { HTTP_PORT: "0", FUNCTION_HANDLER: "examples/chat/evaluation.mjs" },
  });
  const [, url] = await waitForOutput(/curl (http:\/\/127\.0\.0\.1:\d+) /);
  const body = JSON.stringify({ messages: [{ role: "USER", content: "Hello" }] });
  expect((await fetch(`${url}/chat`, { method: "POST", body })).status).toBe(200);
});
