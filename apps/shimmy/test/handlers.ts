// Helpers for testing handlers. A handler is a source file that defines an evaluation function and has no
// server code. shimmy imports the file and calls the function.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { LOOPBACK_FLAGS, startNode, temporaryFolder } from "@shimmy/tooling/testing";
import { BUNDLE } from "./serve.ts";

/** Writes `files`, which maps relative paths to contents, into a temporary folder. Returns the folder. */
export function createFolderWith(files) {
  const folder = temporaryFolder();
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return folder;
}

/** Runs a shimmy command in the folder `cwd`, and resolves to its exit status and output. */
export const runShimmy = (cwd, ...args) => startNode([BUNDLE, ...args], { cwd }).ended;

/**
 * Writes `files` to a temporary folder, and runs `shimmy serve` there with one worker until the test ends.
 * Unless `args` or `env` names the function, shimmy looks for a file such as evaluation.py.
 */
export async function serveHandler(files, args = [], env = {}) {
  const cwd = createFolderWith(files);
  const shimmy = startNode([BUNDLE, "serve", ...LOOPBACK_FLAGS, "-n", "1", ...args], { cwd, env });
  const [, url] = await shimmy.waitForOutput(/listening on (http:[^\s"]+)\s/);
  /** Resolves to the fields of the JSON response body, together with the HTTP `status`. */
  async function post(path, request, headers = {}) {
    const httpResponse = await fetch(url + path, { method: "POST", headers, body: JSON.stringify(request) });
    return { status: httpResponse.status, ...(await httpResponse.json()) };
  }
  return {
    ...shimmy,
    cwd,
    url,
    post,
    /** Sends a request with a `command` header, such as `preview` or `healthcheck`. */
    call: (command, request = {}) => post("/", request, { command }),
    /** Asks the function to mark a student's response against the teacher's answer. */
    mark: (response, answer = "", params = {}) => post("/", { response, answer, params }),
    /** Stops shimmy, and resolves to its whole log. */
    stopAndReadLog: () => shimmy.stop().then(async () => (await shimmy.ended).stderr),
  };
}
