// Copies the command's version to the root package.json, which is the manifest that npm reads when it installs
// shimmy from git. Changesets does not version the root of a workspace.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { readManifest, root } from "./workspace.ts";

const manifest = { ...readManifest("."), version: readManifest("apps/shimmy").version };
writeFileSync(join(root, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
