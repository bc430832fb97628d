// Tests handlers in the bubblewrap sandbox, where only the bind-mounted ("bound") paths are visible. A
// handler is a module that defines an evaluation function. shimmy imports the module and calls the function.
import { chmodSync, existsSync } from "node:fs";
import { BINARY, isMissing, LOOPBACK_FLAGS, postAndGetResult, startProgram } from "@shimmy/tooling/testing";
import { describe, expect, test } from "vitest";
import { createFolderWith } from "../test/handlers.ts";
import { BUNDLE } from "../test/serve.ts";

const NOBODY_UID = 65_534;
/** The tests use the system's Python, because it is inside the bound SYSTEM_FOLDERS. */
const PYTHON = "/usr/bin/python3";
const SYSTEM_FOLDERS = ["/usr", "/lib", "/lib64"].filter(existsSync);
const cannotRunSandbox = isMissing("bwrap", "--unshare-user", "--ro-bind", "/", "/", PYTHON, "--version");

// Each handler counts its calls, and reports in `is_correct` whether the path in `response` exists.
const FILES = {
  "evaluation.py": `
import os
calls = []
def evaluation_function(response, answer, params):
    calls.append(response)
    return {"is_correct": os.path.exists(response), "uid": os.getuid(), "calls": len(calls)}
`,
  "evaluation.mjs": `
import { existsSync } from "node:fs";
let calls = 0;
export default (response) => ({ is_correct: existsSync(response), uid: process.getuid(), calls: ++calls });
`,
};

const PYTHON_HANDLER_ARGS = ["evaluation.py", "--command", PYTHON];

describe.skipIf(cannotRunSandbox).each([
  ["Python handler", [BINARY, "serve", ...PYTHON_HANDLER_ARGS]],
  ["JavaScript handler, served by shimmy's binary", [BINARY, "serve", "evaluation.mjs"]],
  ["JavaScript handler, served by shimmy on Node", [process.execPath, BUNDLE, "serve", "evaluation.mjs"]],
])("a sandboxed %s", (_, [command, ...args]) => {
  function start(cwd, boundFolders) {
    const binds = [...SYSTEM_FOLDERS, ...boundFolders].flatMap((folder) => ["--sandbox-ro-bind", folder]);
    const flags = ["--sandbox", "--sandbox-disable-network", "-n", "1", "--worker-max-requests", "1"];
    return startProgram(command, [...args, ...LOOPBACK_FLAGS, ...flags, ...binds], { cwd });
  }

  test("runs as user nobody in a new process per request, and sees only the bound paths", async () => {
    const handlerFolder = createFolderWith(FILES);
    const unboundFolder = createFolderWith({});
    // By default, only the owner can read a temporary folder, and the handler may run as a different user.
    chmodSync(handlerFolder, 0o755);
    const shimmy = start(handlerFolder, [handlerFolder]);
    const checkPath = (response) => postAndGetResult(shimmy, { response, answer: "" });
    expect(await checkPath(handlerFolder)).toEqual({ is_correct: true, uid: NOBODY_UID, calls: 1 });
    expect(await checkPath(unboundFolder)).toEqual({ is_correct: false, uid: NOBODY_UID, calls: 1 });
  });

  test("stops shimmy from starting if the handler's folder is not bound", async () => {
    expect(await start(createFolderWith(FILES), []).ended).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/the sandbox hides the handler .*--sandbox-ro-bind/),
    });
  });
});
