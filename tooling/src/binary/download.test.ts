import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { run, temporaryFolder } from "../testing.ts";
import { downloadPackage } from "./download.ts";
import { isPinned, nodePackageFolder, nodeVersion } from "./nodes.ts";
import { NODE_PACKAGES } from "./targets.ts";

/**
 * Creates a package tarball, and returns its path as `spec` and its hash as `integrity`. npm accepts a path
 * in place of `name@version`, so no registry is needed.
 */
async function createLocalPackage() {
  const cwd = temporaryFolder();
  mkdirSync(join(cwd, "package"));
  writeFileSync(join(cwd, "package/package.json"), '{ "name": "sample", "version": "1.0.0" }');
  await run("tar", ["-czf", "sample.tgz", "package"], { cwd });
  const spec = join(cwd, "sample.tgz");
  return { spec, integrity: `sha512-${createHash("sha512").update(readFileSync(spec)).digest("base64")}` };
}

test("a package with the pinned hash is unpacked", async () => {
  const { spec, integrity } = await createLocalPackage();
  const destination = join(temporaryFolder(), "sample");
  downloadPackage(spec, integrity, destination);
  expect(readdirSync(destination)).toEqual(["package.json"]);
});

test("a package with a different hash is rejected, and no files are left behind", async () => {
  const { spec } = await createLocalPackage();
  const folder = temporaryFolder();
  expect(() => downloadPackage(spec, "sha512-other", join(folder, "sample"))).toThrow(
    "sha512-other is pinned",
  );
  expect(readdirSync(folder)).toEqual([]);
});

test("a version of Node with no pinned hash is not downloaded", () => {
  expect(() => nodePackageFolder("linux-x64", "24.0.0")).toThrow("has no pinned hash");
});

// Building shimmy's binary needs two Node packages of the same version: one for the target platform, and one
// for the machine that runs the build.
test.each(Object.keys(NODE_PACKAGES))(
  "every Node package that is needed to build %s on Linux has a pinned hash",
  (target) => {
    const platforms = [target, "linux-x64", "linux-arm64"];
    expect(platforms.filter((platform) => !isPinned(platform, nodeVersion(target)))).toEqual([]);
  },
);
