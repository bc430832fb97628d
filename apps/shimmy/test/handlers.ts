import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ON_LOOPBACK, startNode, temporaryFolder } from "@shimmy/tooling/testing";
import { BUNDLE } from "./serve.ts";

/** Writes files into a temporary folder, and returns the folder. */
export function folderWith(files) {
  const folder = temporaryFolder();
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return folder;
}

/** Runs a shimmy command in the folder, and resolves to its exit status and output. */
export const runShimmy = (cwd, ...args) => startNode([BUNDLE, ...args], { cwd }).ended;

/** Serves the handler among these files with one worker, until the test ends. */
export async function serveHandler(files, args = [], env = {}) {
  const cwd = folderWith(files);
  const shimmy = startNode([BUNDLE, "serve", ...ON_LOOPBACK, "-n", "1", ...args], { cwd, env });
  const [, url] = await shimmy.prints(/listening on (http:[^\s"]+)\s/);
  async function post(path, request, headers = {}) {
    const httpResponse = await fetch(url + path, { method: "POST", headers, body: JSON.stringify(request) });
    return { status: httpResponse.status, ...(await httpResponse.json()) };
  }
  return {
    ...shimmy,
    cwd,
    url,
    post,
    call: (command, request = {}) => post("/", request, { command }),
    mark: (response, answer = "", params = {}) => post("/", { response, answer, params }),
    /** Stops shimmy, and resolves to its whole log. */
    log: () => shimmy.stop().then(async () => (await shimmy.ended).stderr),
  };
}
