// Writes the command as one file, apps/shimmy/dist/shimmy.js, that needs nothing beside it.
import { chmodSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { root } from "./workspace.ts";

const app = join(root, "apps/shimmy");
const adapters = join(root, "packages/adapters");

// CommonJS, because Node's single executables take nothing else.
const COMMON: BuildOptions = {
  bundle: true,
  platform: "node",
  target: "node20.19",
  format: "cjs",
  minifyWhitespace: true,
  minifySyntax: true,
  // Optional native helpers, which their users do without.
  external: ["@napi-rs/nice", "bufferutil", "utf-8-validate"],
  logLevel: "warning",
};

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
async function threadScript(): Promise<string> {
  const task = JSON.stringify(join(adapters, "dist/commands/thread-task.js"));
  const { outputFiles } = await build({
    ...COMMON,
    entryPoints: [join(adapters, "node_modules/piscina/dist/worker.js")],
    write: false,
    plugins: [edit(/piscina.dist.worker\.js$/, "require(s)", `require(${task})`)],
  });
  return outputFiles.map(({ text }) => text).join("");
}

/** The playground as a module that holds its three files. */
async function pageFiles(): Promise<string> {
  const folder = join(app, "playground");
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

const outfile = join(app, "dist/shimmy.js");
await build({
  ...COMMON,
  entryPoints: [join(app, "src/main.ts")],
  outfile,
  banner: { js: "#!/usr/bin/env node" },
  plugins: [
    edit(/page-files\.ts$/, /^.*$/s, await pageFiles()),
    edit(/thread-task-file\.js$/, /^.*$/s, 'export const TASK_FILE = "bundled";'),
    edit(
      /piscina.dist.index\.js$/,
      "filename: (0, node_path_1.resolve)(__dirname, 'worker.js'),",
      `filename: ${JSON.stringify(await threadScript())}, eval: true,`,
    ),
  ],
});
chmodSync(outfile, 0o755);
writeFileSync(join(app, "dist/package.json"), '{ "type": "commonjs" }\n');
