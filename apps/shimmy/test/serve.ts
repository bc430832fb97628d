import { join } from "node:path";
import { LOOPBACK_FLAGS, root, run, skipInQuickRun, spawnProgram } from "@shimmy/tooling/testing";
import { afterAll, beforeAll, beforeEach } from "vitest";

/** The `shimmy` command as one JavaScript file, which `pnpm build` creates. */
export const BUNDLE = join(root, "apps/shimmy/dist/shimmy.js");

/** Runs `shimmy serve ...args` with one worker, for all the tests in the enclosing `describe` or file. */
export function serveForSuite(...args) {
  let shimmy;
  let url;
  beforeEach(skipInQuickRun);
  beforeAll(async () => {
    if (process.env.QUICK_TESTS) return;
    shimmy = spawnProgram(process.execPath, [BUNDLE, "serve", ...LOOPBACK_FLAGS, "-n", "1", ...args], {
      cwd: root,
    });
    [, url] = await shimmy.waitForOutput(/listening on (http:[^\s"]+)\s/);
  });
  afterAll(() => shimmy?.stop());

  const send = (path, request, headers) =>
    fetch(url + path, { method: "POST", headers, body: JSON.stringify(request) });

  /**
   * Sends a command such as `eval` or `preview`. Resolves to the result, or to the whole body of an error.
   */
  async function call(command, request = {}) {
    const httpResponse = await send("/", request, { command });
    const body = await httpResponse.json();
    return body.result ?? body;
  }
  return {
    /** The server's base URL. This is a function because the URL is known only after `beforeAll` has run. */
    address: () => url,
    send,
    call,
    /** Asks the function to mark a student's response against the teacher's answer. */
    mark: (response, answer, params = {}) => call("eval", { response, answer, params }),
  };
}

/** Runs `shimmy check` and resolves to its warnings. Rejects if the check fails. */
export async function warningsFromCheck(...args) {
  const { findings } = JSON.parse(
    await run(process.execPath, [BUNDLE, "check", "--json", ...args], { cwd: root }),
  );
  return findings.filter(({ level }) => level === "warning");
}
