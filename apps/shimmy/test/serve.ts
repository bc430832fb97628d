import { join } from "node:path";
import { ON_LOOPBACK, root, run, spawnProgram } from "@shimmy/tooling/testing";
import { afterAll, beforeAll } from "vitest";

export const BUNDLE = join(root, "apps/shimmy/dist/shimmy.js");

/** Serves a function with the built command, for all the tests of the surrounding suite. */
export function serveForSuite(...args) {
  let shimmy;
  let url;
  beforeAll(async () => {
    shimmy = spawnProgram(process.execPath, [BUNDLE, "serve", ...ON_LOOPBACK, "-n", "1", ...args], {
      cwd: root,
    });
    [, url] = await shimmy.prints(/listening on (http:[^\s"]+)\s/);
  });
  afterAll(() => shimmy.stop());

  const send = (path, request, headers) =>
    fetch(url + path, { method: "POST", headers, body: JSON.stringify(request) });

  /** Resolves to the result, or to the whole body of an error. */
  async function ask(command, request = {}) {
    const response = await send("/", request, { command });
    const body = await response.json();
    return body.result ?? body;
  }
  return {
    address: () => url,
    send,
    ask,
    mark: (response, answer, params = {}) => ask("eval", { response, answer, params }),
  };
}

/** Rejects if `shimmy check` finds a fault. */
export async function warningsFromCheck(...args) {
  const { findings } = JSON.parse(
    await run(process.execPath, [BUNDLE, "check", "--json", ...args], { cwd: root }),
  );
  return findings.filter(({ level }) => level === "warning");
}
