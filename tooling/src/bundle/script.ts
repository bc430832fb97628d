import { type BuildOptions, build } from "esbuild";

// The format is CommonJS, because that is what Node's single executables run.
const COMMON_OPTIONS = {
  bundle: true,
  platform: "node",
  target: "node20.19",
  format: "cjs",
  minifyWhitespace: true,
  minifySyntax: true,
  // These are optional native addons. piscina and ws work without them.
  external: ["@napi-rs/nice", "bufferutil", "utf-8-validate"],
  logLevel: "warning",
} satisfies BuildOptions;

/** Bundles code for Node, and returns it as one script. */
export async function bundleScript(options: BuildOptions): Promise<string> {
  const { outputFiles } = await build({ ...COMMON_OPTIONS, ...options, write: false });
  return outputFiles.map(({ text }) => text).join("");
}
