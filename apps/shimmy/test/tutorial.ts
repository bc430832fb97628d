import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "@shimmy/tooling/testing";
import { createFolderWith } from "./handlers.ts";

const TUTORIAL = readFileSync(join(root, "docs/first-function.md"), "utf8");

/** Returns the tutorial's first code block that has exactly `label` after its opening backticks. */
const codeBlock = (label: string) => TUTORIAL.split(`\`\`\`${label}\n`)[1].split("```")[0];

/**
 * Creates a temporary folder with the function and the schema from docs/first-function.md. The function
 * starts with the `print` call that a later step of the tutorial adds.
 */
export function tutorialFolder() {
  // The `print` call is in the first Python block that has no title.
  const printCall = codeBlock("python");
  return createFolderWith({
    "evaluation.py": codeBlock('python title="evaluation.py"').replace(
      /^def evaluation_function.*\n/m,
      (signature) => signature + printCall,
    ),
    "params.schema.json": codeBlock('json title="params.schema.json"'),
  });
}
