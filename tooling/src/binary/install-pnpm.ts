// Usage: node tooling/src/binary/install-pnpm.ts FOLDER
//
// Installs pnpm into FOLDER, which must be new. The version comes from package.json, and the download is
// checked against the hash in the lockfile. Releases use this script, because `npx pnpm` makes no such check.
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { root } from "../workspace.ts";
import { downloadPackage } from "./download.ts";
import { pinnedIntegrity } from "./pins.ts";

const folder = process.argv[2];
if (!folder) {
  console.error("usage: node tooling/src/binary/install-pnpm.ts FOLDER");
  process.exit(2);
}
const { packageManager } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const version = /^pnpm@([^+]+)/.exec(packageManager)?.[1];
const spec = `@pnpm/exe.${process.platform}-${process.arch}@${version}`;
downloadPackage(spec, pinnedIntegrity(spec), resolve(folder));
