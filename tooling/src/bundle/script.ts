import { type BuildOptions, build } from "esbuild";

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

export async function scriptOf(options: BuildOptions): Promise<string> {
  const { outputFiles } = await build({ ...COMMON, ...options, write: false });
  return outputFiles.map(({ text }) => text).join("");
}
