// The root package's `prepare` script. It builds the `shimmy` command when npm installs this repository
// from git.
// This file is JavaScript, because npm may run it on Node 20, which cannot run TypeScript.
import { execSync } from "node:child_process";

// pnpm also runs this script after every install. No build is needed then, because each pnpm script builds
// what it needs.
if (!process.env.npm_config_user_agent?.startsWith("pnpm/")) {
  // `npm install --global` sets these two variables. They are removed, because `pnpm build` below first
  // installs the workspace's dependencies, and that install must not be global.
  const { npm_config_global: _global, npm_config_prefix: _prefix, ...inherited } = process.env;
  // With CI set, pnpm replaces npm's node_modules without asking.
  const env = { ...inherited, CI: "true" };
  // The build's output goes to stderr, so that it does not mix with npm's own output.
  execSync("npx --yes pnpm@12 build --filter=shimmy", { env, stdio: ["ignore", 2, 2] });
}
