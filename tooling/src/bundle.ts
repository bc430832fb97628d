// Writes the command as one file, apps/shimmy/dist/shimmy.js, that needs nothing beside it, and as the
// parts that the binary is made of.
import { chmodSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { root } from "./workspace.ts";

const app = join(root, "apps/shimmy");
const adapters = join(root, "packages/adapters");

// CommonJS, because Node's single executables take nothing else.
const COMMON = {
  bundle: true,
  platform: "node",
  target: "node20.19",
  format: "cjs",
  minifyWhitespace: true,
  minifySyntax: true,
  // Optional native helpers, which their users do without.
  external: ["@napi-rs/nice", "bufferutil", "utf-8-validate"],
  logLevel: "warning",
} satisfies BuildOptions;

/**
 * Imports that are large and that most runs never reach. Each becomes a script of its own, which is neither
 * read nor compiled until then. So it must share no state with the rest.
 */
const PARTS =
  /^(undici|ws|piscina|chokidar|prom-client|ipaddr\.js|typebox\/system|\.\/sentry\.ts|\.\/page-files\.ts)$/;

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

async function scriptOf(options: BuildOptions): Promise<string> {
  const { outputFiles } = await build({ ...COMMON, ...options, write: false });
  return outputFiles.map(({ text }) => text).join("");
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

const edits = [
  edit(/page-files\.ts$/, /^.*$/s, await pageFiles()),
  edit(/thread-task-file\.js$/, /^.*$/s, 'export const TASK_FILE = "bundled";'),
  edit(
    /piscina.dist.index\.js$/,
    "filename: (0, node_path_1.resolve)(__dirname, 'worker.js'),",
    `filename: ${JSON.stringify(await threadScript())}, eval: true,`,
  ),
];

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
      const name = path.replace(/^\W+|\.[jt]s$/g, "").replace("/", "-");
      const contents = `module.exports = require(${JSON.stringify(path)});`;
      parts[name] = await scriptOf({ stdin: { contents, resolveDir }, plugins: edits });
      return { contents: `new Function("module", "require", sourceOfPart("${name}"))(module, builtIn);` };
    });
  },
};
const main = await scriptOf({
  entryPoints: [join(app, "src/main.ts")],
  banner: { js: "const builtIn = require;" },
  plugins: [setApart, ...edits],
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
