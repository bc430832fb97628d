// Finds the files that were stored with each release. See README.md.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { LOOPBACK_FLAGS, postAndGetResult, startNode, temporaryFolder } from "@shimmy/tooling/testing";
import { expect } from "vitest";
import { runShimmy } from "../handlers.ts";
import { BUNDLE } from "../serve.ts";
import * as secondFiles from "./04cfb8d/files.ts";

/** Each release that has stored files, with the contents of its files.ts. */
export const STORED_FILES = Object.entries({ "04cfb8d": secondFiles });

/** Checks that the folder which a release's `shimmy init` wrote still passes its tests, and serves. */
export async function expectInitFolderToWork(release, language) {
  const cwd = temporaryFolder();
  cpSync(join(import.meta.dirname, release, "files/init", language), cwd, { recursive: true });
  expect(await runShimmy(cwd, "test", "-n", "1")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("\n6 passed, 0 failed."),
  });

  // The folder's Dockerfile gives no command, and names the handler in a variable.
  const env = { FUNCTION_HANDLER: join(cwd, language === "python" ? "evaluation.py" : "evaluation.ts") };
  const shimmy = startNode([BUNDLE, ...LOOPBACK_FLAGS, "-n", "1"], { env });
  const mark = (response, params = {}) => postAndGetResult(shimmy, { response, answer: "3/4", params });
  expect(await mark("6/8")).toMatchObject({ is_correct: true });
  expect(await mark("4/3")).toMatchObject({ is_correct: false, feedback: "Too high." });
  // Only params.schema.json can cause this error.
  expect(await mark("6/8", { rtol: -1 })).toHaveProperty(["error", "fields", "params.rtol"]);
}
