// The bundle is a single file, so whatever shimmy would read from other files is embedded in it.
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { deflateSync } from "node:zlib";
import { build, type Plugin } from "esbuild";
import { root } from "../workspace.ts";
import { recordLibraries } from "./notices.ts";
import { bundleScript } from "./script.ts";

/** Returns a plugin that replaces the module whose path matches `filter` with one that exports `exports`. */
function replaceModule(filter: RegExp, exports: Record<string, unknown>): Plugin {
  const contents = Object.entries(exports)
    .map(([name, value]) => `export const ${name} = ${JSON.stringify(value)};`)
    .join("\n");
  return {
    name: `embed ${filter.source}`,
    setup: (builder) => builder.onLoad({ filter }, () => ({ contents })),
  };
}

/**
 * Embeds the code of the thread that validates large requests and replies. The thread pool library, piscina,
 * normally loads two files into a thread: its own worker script, and the task to run. With
 * patches/piscina@5.4.0.patch, piscina accepts the code of both as one string. If an upgrade breaks the
 * patch, the test that sends a large request to the shimmy binary fails.
 */
async function embedWorkerThread(): Promise<Plugin> {
  const taskName = "embedded-task";
  const contents = `
    const { registerHandler } = require("./node_modules/piscina/dist/worker.js");
    registerHandler("${taskName}", require("./dist/commands/thread-task.js").default);`;
  const source = await bundleScript({ stdin: { contents, resolveDir: join(root, "packages/adapters") } });
  // piscina finds the registered task by `filename`, so no file of that name has to exist.
  return replaceModule(/thread-task-file\.js$/, {
    THREAD_CODE: { filename: taskName, workerSource: source },
  });
}

/** Embeds the web page on which authors try their function during `shimmy dev`. */
async function embedPlayground(): Promise<Plugin> {
  const folder = join(root, "apps/shimmy/playground");
  const { outputFiles } = await build({
    entryPoints: ["page.ts", "page.css"].map((name) => join(folder, name)),
    outdir: folder,
    bundle: true,
    minify: true,
    format: "esm",
    loader: { ".woff2": "dataurl" },
    plugins: [recordLibraries],
    write: false,
  });
  const files = Object.fromEntries(outputFiles.map(({ path, text }) => [basename(path), text]));
  files["page.html"] = readFileSync(join(folder, "page.html"), "utf8");
  return replaceModule(/page-files\.ts$/, { PAGE_FILES: files });
}

/**
 * Embeds the Python code that loads and calls an author's function. sources.ts reads that code from files,
 * which the bundle cannot do. So sources.ts is run at build time, and is replaced with the values that it
 * exports.
 */
async function embedPythonRunner(): Promise<Plugin> {
  const sources = pathToFileURL(join(root, "packages/runners/src/python/sources.ts"));
  // The unescaped dots match the path separator of any platform.
  return replaceModule(/runners.dist.python.sources\.js$/, await import(sources.href));
}

/**
 * Embeds the report's charts, with their libraries, as compressed text that is compiled when it is imported.
 * Node scans all the code in the bundle at every start, and these libraries would add a quarter to it.
 */
async function embedCharts(): Promise<Plugin> {
  const source = await bundleScript({
    entryPoints: [join(root, "apps/shimmy/src/tools/mark/report/charts.ts")],
    minify: true,
    // linkedom works without this optional native addon.
    external: ["canvas"],
  });
  // Without `require`, linkedom cannot load a package named canvas that happens to be installed nearby.
  const contents = `
    import { compileFunction } from "node:vm";
    import { inflateSync } from "node:zlib";
    const source = inflateSync(Buffer.from("${deflateSync(source).toString("base64")}", "base64")).toString();
    const charts = {};
    compileFunction(source, ["module", "require"], { filename: "charts.js" })(charts, undefined);
    export const { drawBar, drawHistogram } = charts.exports;`;
  return {
    name: "embed charts",
    setup: (builder) => builder.onLoad({ filter: /report.charts\.ts$/ }, () => ({ contents })),
  };
}

/** Embeds the example that `shimmy init --example programming` writes. */
function embedExample(): Plugin {
  const names = ["evaluation.py", "eval_tests.yaml", "params.schema.json", "answer.json"];
  const read = (name: string) => readFileSync(join(root, "examples/programming", name), "utf8");
  return replaceModule(/example-files\.ts$/, {
    PROGRAMMING_FILES: Object.fromEntries(names.map((name) => [name, read(name)])),
  });
}

export function embedPlugins(): Promise<Plugin[]> {
  return Promise.all([
    embedWorkerThread(),
    embedPlayground(),
    embedPythonRunner(),
    embedExample(),
    embedCharts(),
  ]);
}
