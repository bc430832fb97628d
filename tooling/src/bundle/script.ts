import { type BuildOptions, build } from "esbuild";
import { recordLibraries } from "./notices.ts";

const COMMON_OPTIONS = {
  bundle: true,
  platform: "node",
  // This is the oldest supported version, from `engines` in package.json.
  target: "node20.19",
  // Node's single executable applications run a CommonJS script.
  format: "cjs",
  minifyWhitespace: true,
  minifySyntax: true,
  // These are optional native addons of the packages piscina and ws, which work without them.
  external: ["@napi-rs/nice", "bufferutil", "utf-8-validate"],
  logLevel: "warning",
} satisfies BuildOptions;

/** Bundles code for Node, and returns it as one script. */
export async function bundleScript(options: BuildOptions): Promise<string> {
  const plugins = [...(options.plugins ?? []), recordLibraries];
  const { outputFiles } = await build({ ...COMMON_OPTIONS, ...options, plugins, write: false });
  return outputFiles.map(({ text }) => text).join("");
}
