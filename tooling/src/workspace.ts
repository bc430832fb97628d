import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";

/** The repository's root folder. */
export const root = resolve(import.meta.dirname, "../..");

/** The fields of a package.json that the tooling reads. */
interface Manifest {
  readonly name: string;
  readonly version: string;
  readonly scripts?: Record<string, string>;
  readonly optionalDependencies?: Record<string, string>;
}

/** Returns the folder of every package, relative to `root`. */
export function packageFolders(): string[] {
  const foldersIn = (parent: string) =>
    readdirSync(join(root, parent), { withFileTypes: true })
      .filter((entry) => entry.isDirectory())
      .map((entry) => `${parent}/${entry.name}`);
  return [...foldersIn("packages"), ...foldersIn("apps"), "tooling"];
}

/** Reads the package.json in `folder`, which is relative to `root`. */
export function readManifest(folder: string): Manifest {
  return JSON.parse(readFileSync(join(root, folder, "package.json"), "utf8"));
}
