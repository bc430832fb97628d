// pnpm check:imports: checks that each package imports only what import-rules.ts allows.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { findImportErrors } from "./import-rules.ts";
import { packageFolders, root } from "./workspace.ts";

const errors = packageFolders().flatMap((folder) =>
  readdirSync(join(root, folder, "src"), { recursive: true, encoding: "utf8" })
    .map((file) => `src/${file.replaceAll("\\", "/")}`)
    .filter((file) => file.endsWith(".ts") && !file.endsWith(".test.ts"))
    .flatMap((file) => findImportErrors(folder, file, readFileSync(join(root, folder, file), "utf8"))),
);
console.log(errors.join("\n") || "No forbidden imports were found.");
process.exitCode = errors.length > 0 ? 1 : 0;
