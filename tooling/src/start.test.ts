import { join } from "node:path";
import { expect, test } from "vitest";
import { root, startNode } from "./testing.ts";

test("the request that start prints is answered as correct, and Ctrl-C ends it cleanly", async () => {
  const { child, prints, ended } = startNode([join(root, "tooling/src/start.ts")], {
    env: { HTTP_PORT: "0" },
  });
  const [, url, body] = await prints(/curl (http:\/\/127\.0\.0\.1:\d+) -d '(.*)'\n/);
  const headers = { "Content-Type": "application/x-www-form-urlencoded" };
  const response = await fetch(url, { method: "POST", headers, body });
  expect(await response.json()).toMatchObject({ result: { is_correct: true } });

  child.kill("SIGINT");
  const { status, stderr } = await ended;
  expect(status).toBe(0);
  expect(stderr).toContain("signal=SIGINT");
  expect(stderr).not.toContain("killing the workers");
});
