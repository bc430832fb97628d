import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root, temporaryFolder } from "@shimmy/tooling/testing";

export const TUTORIAL = readFileSync(join(root, "docs/first-function.md"), "utf8");

/** Creates a temporary folder with the handler and the params schema from the tutorial. */
export function tutorialFolder() {
  const folder = temporaryFolder();
  writeFileSync(join(folder, "evaluation.py"), /```python\n(.*?)```/s.exec(TUTORIAL)[1]);
  writeFileSync(join(folder, "params.schema.json"), /```json\n(.*?)```/s.exec(TUTORIAL)[1]);
  return folder;
}
