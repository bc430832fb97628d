// Builds the command when npm installs this repository from git.
// This file is JavaScript, because npm may run it on Node 20, which cannot run TypeScript.
import { execSync } from "node:child_process";

// pnpm also runs this after every install. Nothing is built then, because the scripts build what they need.
if (!process.env.npm_config_user_agent?.startsWith("pnpm/")) {
  const { npm_config_global: _global, npm_config_prefix: _prefix, ...inherited } = process.env;
  // With CI set, pnpm replaces npm's node_modules without asking.
  const env = { ...inherited, CI: "true" };
  execSync("npx --yes pnpm@12 build --filter=shimmy", { env, stdio: ["ignore", 2, 2] });
}
