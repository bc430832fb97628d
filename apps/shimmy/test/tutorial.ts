import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "@shimmy/tooling/testing";
import { folderWith } from "./handlers.ts";

const TUTORIAL = readFileSync(join(root, "docs/first-function.md"), "utf8");

const codeBlock = (info: string) => TUTORIAL.split(`\`\`\`${info}\n`)[1].split("```")[0];

/** Creates a temporary folder with the tutorial's function as it is in the playground, with the print line added. */
export function tutorialFolder() {
  return folderWith({
    "evaluation.py": codeBlock('python title="evaluation.py"').replace(
      /^def evaluation_function.*\n/m,
      (signature) => signature + codeBlock("python"),
    ),
    "params.schema.json": codeBlock('json title="params.schema.json"'),
  });
}
