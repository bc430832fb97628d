// Checks the configuration of Changesets, the release tool, on a copy of the workspace's package.json files.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { isMissing, root, run, temporaryFolder } from "./testing.ts";
import { packageFolders, readManifest } from "./workspace.ts";

test.skipIf(isMissing("git", "--version"))(
  "`changeset version` bumps a package's version and writes its changelog",
  async () => {
    const cwd = temporaryFolder();
    const manifests = [".", ...packageFolders()].map((folder) => join(folder, "package.json"));
    // If it finds biome.json, Changesets by default formats changelogs with Biome, which fails on Markdown.
    // biome.json is copied to check that .changeset/config.json turns this formatting off.
    for (const file of [...manifests, "pnpm-workspace.yaml", "biome.json", ".changeset/config.json"])
      cpSync(join(root, file), join(cwd, file));
    writeFileSync(join(cwd, ".changeset/sample.md"), '---\n"shimmy": patch\n---\n\nA sample change.\n');
    await run("git", ["init"], { cwd });
    const read = (file) => readFileSync(join(cwd, "apps/shimmy", file), "utf8");
    const versionBefore = JSON.parse(read("package.json")).version;

    await run(join(root, "node_modules/.bin/changeset"), ["version"], { cwd });

    expect(JSON.parse(read("package.json")).version).not.toBe(versionBefore);
    expect(read("CHANGELOG.md")).toContain("A sample change.");
  },
);

test("the root package, which npm installs from git, has the command's version", () => {
  expect(readManifest(".").version).toBe(readManifest("apps/shimmy").version);
});
