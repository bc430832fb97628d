// Sets up the temporary folder, programs and variables with which the commands in a Markdown page are tested.
import { cpSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { BINARY, PYTHON_TOOLS_FOLDER, root, temporaryFolder } from "@shimmy/tooling/testing";
import { freeAddress } from "../addresses.ts";

export interface PageEnvironment {
  readonly folder: string;
  readonly env: NodeJS.ProcessEnv;
  /** For each port that appears in the docs, the free port that the test uses instead. */
  readonly ports: Record<"8080" | "9000" | "9001", string>;
}

/** Shell scripts that are put first on the PATH, and run the real programs with changes for the test. */
const WRAPPERS = {
  // AWS's Lambda Runtime Interface Emulator (RIE) listens on every network interface by default, so it is
  // given loopback addresses. A page's own flags come later, so they override these.
  "aws-lambda-rie": `exec "$DOCS_TOOLS/aws-lambda-rie" --runtime-interface-emulator-address "$RIE_ADDRESS" \\
    --runtime-api-address "$RIE_API_ADDRESS" "$@"`,
  // `pnpm shimtest`, the conformance test tool, runs in the page's folder so that its reports are written
  // there. Other pnpm commands run in the repository, with the real HOME so that pnpm finds its package
  // store.
  pnpm: `if [ "$1" = shimtest ]; then shift; exec node "$DOCS_ROOT/apps/shimtest/dist/main.js" "$@"; fi
    cd "$DOCS_ROOT" && HOME=$DOCS_HOME PATH=$DOCS_PATH exec pnpm --config.verify-deps-before-run=false "$@"`,
};

/**
 * `code` is the text of the page's code blocks. To save time, only the folders that it mentions are copied.
 */
export async function createEnvironment(code: string): Promise<PageEnvironment> {
  const [folder, home, bin] = [temporaryFolder(), temporaryFolder(), temporaryFolder()];
  for (const name of ["apps", "packages", "examples", "deploy"]) {
    if (code.includes(name)) copySource(join(root, name), join(folder, name));
  }
  symlinkSync(BINARY, join(bin, "shimmy"));
  for (const [name, script] of Object.entries(WRAPPERS)) {
    writeFileSync(join(bin, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  }
  // The pages show curl's output in a terminal, where it has no progress meter. The tests have no terminal, so
  // the meter is turned off here.
  writeFileSync(join(home, ".curlrc"), "silent\nshow-error\n");

  const freePort = async (): Promise<string> => (await freeAddress()).replace(/.*:/, "");
  const ports = { 8080: await freePort(), 9000: await freePort(), 9001: await freePort() };
  const env = {
    // HOME is replaced below, so npm and pip are pointed at the user's real registry settings.
    npm_config_userconfig: join(homedir(), ".npmrc"),
    PIP_CONFIG_FILE: join(homedir(), ".config/pip/pip.conf"),
    ...process.env,
    DOCS_ROOT: root,
    DOCS_TOOLS: PYTHON_TOOLS_FOLDER,
    DOCS_HOME: homedir(),
    DOCS_PATH: process.env.PATH,
    HOME: home,
    PATH: bin + delimiter + process.env.PATH,
    NO_COLOR: "1",
    FORCE_COLOR: undefined,
    HTTP_HOST: "127.0.0.1",
    HTTP_PORT: ports[8080],
    RIE_ADDRESS: `127.0.0.1:${ports[8080]}`,
    RIE_API_ADDRESS: `127.0.0.1:${ports[9001]}`,
  };
  return { folder, env, ports };
}

/**
 * Replaces 0.0.0.0 with loopback, and the docs' ports with free ones. A number counts as a port in
 * `localhost:8080`, `127.0.0.1:8080`, ` :8080`, `--port 8080`, `PORT=8080` and `-P 8080`.
 */
export function substituteAddresses(text: string, { ports }: PageEnvironment): string {
  return text
    .replace(/\b0\.0\.0\.0\b/g, "127.0.0.1")
    .replace(
      /(?<=(127\.0\.0\.1|localhost|\s):|port[ =]|-P )(8080|900[01])\b/gi,
      (port) => ports[port as "8080"],
    );
}

/** Copies a folder, so that a page cannot change the original. `dist` and `node_modules` are symlinked. */
function copySource(from: string, to: string): void {
  mkdirSync(to);
  for (const entry of readdirSync(from, { withFileTypes: true })) {
    const [source, target] = [join(from, entry.name), join(to, entry.name)];
    if (/^(\.venv|\.turbo|\.reports|__pycache__)$/.test(entry.name)) continue;
    if (entry.name === "dist" || entry.name === "node_modules") symlinkSync(source, target);
    else if (entry.isDirectory()) copySource(source, target);
    else cpSync(source, target);
  }
}
