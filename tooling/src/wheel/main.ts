// `pnpm wheel [all | target...]` builds shimmy's binaries, and packs each one as a Python wheel in
// apps/shimmy/dist/wheels. The default target is this machine's platform.
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { binaryPath, buildBinaries, DIST, printFileSize, targetsFromArguments } from "../binary/build.ts";
import { nodeLicencePath } from "../binary/nodes.ts";
import { executableName } from "../binary/targets.ts";
import { NOTICES_FILE } from "../bundle/notices.ts";
import { readManifest, root } from "../workspace.ts";
import { platformTag } from "./platform-tag.ts";
import { createWheel, DISTRIBUTION, pythonVersion } from "./wheel.ts";

const FOLDER = join(DIST, "wheels");
const MODULE_FOLDER = join(root, "packages/runners/python/shimmy_eval");

const targets = targetsFromArguments();
const version = pythonVersion(readManifest("apps/shimmy").version);
await buildBinaries(targets);

mkdirSync(FOLDER, { recursive: true });
// Wheels of other versions are removed, so that `pip install *.whl` does not find two for one platform.
for (const name of readdirSync(FOLDER)) {
  if (name.startsWith(`${DISTRIBUTION}-`) && !name.startsWith(`${DISTRIBUTION}-${version}-`))
    rmSync(join(FOLDER, name));
}

const moduleFiles = readdirSync(MODULE_FOLDER, { recursive: true, encoding: "utf8" })
  .filter((name) => /\.pyi?$|^py\.typed$/.test(name))
  .sort()
  .map((name) => [`shimmy_eval/${name.replaceAll("\\", "/")}`, readFileSync(join(MODULE_FOLDER, name))]);

for (const target of targets) {
  const binary = readFileSync(binaryPath(target));
  const wheel = createWheel({
    version,
    platform: platformTag(target, binary),
    description: readFileSync(join(root, "apps/shimmy/README.md"), "utf8"),
    modules: Object.fromEntries(moduleFiles),
    commands: { [executableName("shimmy", target)]: binary },
    licences: {
      "LICENSE.node": readFileSync(nodeLicencePath(target)),
      [NOTICES_FILE]: readFileSync(join(DIST, NOTICES_FILE)),
    },
  });
  // An interrupted build must not leave half a file under a wheel's name.
  const file = join(FOLDER, wheel.name);
  writeFileSync(`${file}.part`, wheel.bytes);
  renameSync(`${file}.part`, file);
  printFileSize(file);
  if (target.startsWith("darwin") && process.platform !== "darwin")
    console.warn(
      `${target}: the command in this wheel is unsigned, so build the wheel on a Mac to distribute it`,
    );
}
