// Builds the command when npm installs this repository from git. It is JavaScript, since that may be on Node 20.
import { execSync } from "node:child_process";

// pnpm runs this after every install, and builds on demand instead.
if (!process.env.npm_config_user_agent?.startsWith("pnpm/")) {
  const { npm_config_global: _global, npm_config_prefix: _prefix, ...inherited } = process.env;
  // With CI set, pnpm replaces npm's node_modules without asking.
  const env = { ...inherited, CI: "true" };
  execSync("npx --yes pnpm@12 build --filter=shimmy", { env, stdio: ["ignore", 2, 2] });
}
