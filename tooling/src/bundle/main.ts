// Builds the `shimmy` command as the single file apps/shimmy/dist/shimmy.js, which includes all of its
// dependencies.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../workspace.ts";
import { embedPlugins } from "./embed.ts";
import { formatNotices, NOTICES_FILE } from "./notices.ts";
import { bundleScript } from "./script.ts";
import { bundleYargs } from "./yargs.ts";

const app = join(root, "apps/shimmy");
const script = await bundleScript({
  entryPoints: [join(app, "src/main.ts")],
  banner: { js: "#!/usr/bin/env node" },
  // The package linter, publint, guesses a file's module format from its text. The bundle contains the
  // templates for `shimmy init`, which use ES module syntax. This footer makes publint recognise CommonJS.
  footer: { js: "module.exports = {};" },
  plugins: [bundleYargs, ...(await embedPlugins())],
});

const dist = join(app, "dist");
mkdirSync(dist, { recursive: true });
writeFileSync(join(dist, "shimmy.js"), script, { mode: 0o755 });
writeFileSync(join(dist, NOTICES_FILE), formatNotices());
// The enclosing package is ESM, so the bundle needs its own package.json to be loaded as CommonJS.
writeFileSync(join(dist, "package.json"), '{ "type": "commonjs" }\n');
