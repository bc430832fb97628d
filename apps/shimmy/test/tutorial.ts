import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "@shimmy/tooling/testing";
import { createFolderWith } from "./handlers.ts";

const TUTORIAL = readFileSync(join(root, "docs/first-function.md"), "utf8");

/** Returns the first code block whose opening fence is followed by exactly `info`. */
const codeBlock = (info: string) => TUTORIAL.split(`\`\`\`${info}\n`)[1].split("```")[0];

/**
 * Creates a temporary folder with the function and the schema from docs/first-function.md. It includes the
 * `print` call that the tutorial has the reader add as the function's first line.
 */
export function tutorialFolder() {
  return createFolderWith({
    "evaluation.py": codeBlock('python title="evaluation.py"').replace(
      /^def evaluation_function.*\n/m,
      (signature) => signature + codeBlock("python"),
    ),
    "params.schema.json": codeBlock('json title="params.schema.json"'),
  });
}
