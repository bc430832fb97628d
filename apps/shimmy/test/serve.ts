import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { root, spawnNode } from "@shimmy/tooling/testing";
import { afterAll, beforeAll } from "vitest";

const BUNDLE = join(root, "apps/shimmy/dist/shimmy.js");

/** In CI nothing counts as missing, so that its tests fail instead of being skipped. */
export function isMissing(interpreter, ...args) {
  return !process.env.CI && spawnSync(interpreter, args).status !== 0;
}

/** Serves a function with the built command, for all the tests of the surrounding suite. */
export function serveForSuite(...args) {
  let shimmy;
  let url;
  beforeAll(async () => {
    shimmy = spawnNode([BUNDLE, "serve", "--host", "127.0.0.1", "--port", "0", "-n", "1", ...args], {
      cwd: root,
    });
    [, url] = await shimmy.prints(/listening on (http:[^\s"]+)\s/);
  });
  afterAll(() => shimmy.stop());

  /** Resolves to the result, or to the whole body of an error. */
  async function ask(command, request = {}) {
    const response = await fetch(url, {
      method: "POST",
      headers: { command },
      body: JSON.stringify(request),
    });
    const body = await response.json();
    return body.result ?? body;
  }
  return { ask, mark: (response, answer, params = {}) => ask("eval", { response, answer, params }) };
}
