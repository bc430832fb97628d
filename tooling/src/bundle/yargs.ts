import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type Plugin, transform } from "esbuild";

/**
 * Code that declares `moduleUrl`, which replaces `import.meta.url` because CommonJS has no `import.meta`.
 * yargs looks for its translations relative to this URL. The URL deliberately names a path that does not
 * exist, so yargs finds no translations and uses its built-in English text.
 */
const DECLARE_MODULE_URL = `
  import { pathToFileURL as toModuleUrl } from "node:url";
  const moduleUrl = toModuleUrl(process.execPath + ".bundle/node_modules/yargs/lib/platform-shims/esm.mjs").href;`;

/** Makes yargs work in a CommonJS bundle, and load quickly. */
export const bundleYargs: Plugin = {
  name: "yargs",
  setup(builder) {
    // The real `string-width` spends about 50 ms on Unicode tables as it loads.
    builder.onResolve({ filter: /^string-width$/ }, () => ({
      path: join(import.meta.dirname, "string-width.ts"),
    }));

    // Each unescaped `.` matches a path separator, which is `/` or `\`.
    const filesWithImportMeta = /yargs.lib.platform-shims.esm\.mjs$|yargs-parser.build.lib.index\.js$/;
    builder.onLoad({ filter: filesWithImportMeta }, async ({ path }) => {
      const options = { define: { "import.meta.url": "moduleUrl" }, banner: DECLARE_MODULE_URL };
      return { contents: (await transform(readFileSync(path, "utf8"), options)).code };
    });
  },
};
