// What would be read from files at run time is put into the code.
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build, type Plugin } from "esbuild";
import { root } from "../workspace.ts";
import { scriptOf } from "./script.ts";

const adapters = join(root, "packages/adapters");

/** Replaces one piece of text in the files that match, and fails the build if a new version lacks it. */
function edit(filter: RegExp, text: string | RegExp, replacement: string): Plugin {
  return {
    name: `edit ${filter.source}`,
    setup: (builder) =>
      builder.onLoad({ filter }, ({ path }) => {
        const source = readFileSync(path, "utf8");
        const contents = source.replace(text, () => replacement);
        if (contents === source) throw new Error(`${path} no longer holds ${text}`);
        return { contents };
      }),
  };
}

/** piscina loads its thread and the task from files. Here both become one script, kept as a string. */
function threadScript(): Promise<string> {
  const task = JSON.stringify(join(adapters, "dist/commands/thread-task.js"));
  return scriptOf({
    entryPoints: [join(adapters, "node_modules/piscina/dist/worker.js")],
    plugins: [edit(/piscina.dist.worker\.js$/, "require(s)", `require(${task})`)],
  });
}

/** The playground as a module that holds its three files. */
async function pageFiles(): Promise<string> {
  const folder = join(root, "apps/shimmy/playground");
  const entryPoints = ["page.ts", "page.css"].map((name) => join(folder, name));
  const { outputFiles } = await build({
    entryPoints,
    outdir: folder,
    bundle: true,
    minify: true,
    format: "esm",
    loader: { ".woff2": "dataurl" },
    write: false,
  });
  const files = Object.fromEntries(outputFiles.map(({ path, text }) => [basename(path), text]));
  return `export const PAGE_FILES = ${JSON.stringify({ ...files, "page.html": readFileSync(join(folder, "page.html"), "utf8") })};`;
}

export const edits = [
  edit(/page-files\.ts$/, /^.*$/s, await pageFiles()),
  edit(/thread-task-file\.js$/, /^.*$/s, 'export const TASK_FILE = "bundled";'),
  edit(
    /piscina.dist.index\.js$/,
    "filename: (0, node_path_1.resolve)(__dirname, 'worker.js'),",
    `filename: ${JSON.stringify(await threadScript())}, eval: true,`,
  ),
];
