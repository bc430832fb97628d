// Writes the command as one file, apps/shimmy/dist/shimmy.js, that needs nothing beside it, and as the
// parts that the binary is made of.
import { chmodSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Plugin } from "esbuild";
import { root } from "../workspace.ts";
import { edits } from "./edits.ts";
import { scriptOf } from "./script.ts";
import { bundleYargs } from "./yargs.ts";

const app = join(root, "apps/shimmy");

/**
 * Imports that are large and that most runs never reach. Each becomes a script of its own, which is neither
 * read nor compiled until then. So it must share no state with the rest.
 */
const PARTS =
  /^(undici|ws|piscina|chokidar|prom-client|ipaddr\.js|@shimmy\/protocol\/params-schema|\.\/sentry\.ts|\.\/page-files\.ts)$/;

const parts: Record<string, string> = {};
const setApart: Plugin = {
  name: "parts",
  setup(builder) {
    builder.onResolve({ filter: PARTS }, ({ path, resolveDir }) => ({
      path,
      namespace: "part",
      pluginData: resolveDir,
    }));
    builder.onLoad({ filter: /./, namespace: "part" }, async ({ path, pluginData: resolveDir }) => {
      const name = path.replace(/^\W+|\.[jt]s$/g, "").replaceAll("/", "-");
      const contents = `module.exports = require(${JSON.stringify(path)});`;
      parts[name] = await scriptOf({ stdin: { contents, resolveDir }, plugins: edits });
      return { contents: `new Function("module", "require", sourceOfPart("${name}"))(module, builtIn);` };
    });
  },
};
const main = await scriptOf({
  entryPoints: [join(app, "src/main.ts")],
  banner: { js: "const builtIn = require;" },
  plugins: [setApart, bundleYargs, ...edits],
});

const dist = join(app, "dist");
rmSync(join(dist, "parts"), { recursive: true, force: true });
mkdirSync(join(dist, "parts"), { recursive: true });
for (const [name, script] of Object.entries({ ...parts, main }))
  writeFileSync(join(dist, "parts", name), script);
const sources = JSON.stringify(parts, Object.keys(parts).sort());
writeFileSync(
  join(dist, "shimmy.js"),
  `#!/usr/bin/env node\n${main}function sourceOfPart(name) { return ${sources}[name]; }\n`,
);
chmodSync(join(dist, "shimmy.js"), 0o755);
writeFileSync(join(dist, "package.json"), '{ "type": "commonjs" }\n');
