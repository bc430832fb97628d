// The folder, programs and variables with which a page's commands run.
import { cpSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { BINARY, root, TOOLS, temporaryFolder } from "@shimmy/tooling/testing";
import { freeAddress } from "../addresses.ts";

export interface Environment {
  readonly folder: string;
  readonly env: NodeJS.ProcessEnv;
  /** The free port that stands for each port that the pages use. */
  readonly ports: Record<"8080" | "9000" | "9001", string>;
}

/** Programs that stand in for the real ones on the PATH. */
const WRAPPERS = {
  // The emulator listens on every interface by default. A page's own flags come later, so they still win.
  "aws-lambda-rie": `exec "$DOCS_TOOLS/aws-lambda-rie" --runtime-interface-emulator-address "$RIE_ADDRESS" \\
    --runtime-api-address "$RIE_API_ADDRESS" "$@"`,
  // shimtest runs in the page's folder, so that its reports are written there. pnpm finds its store through HOME.
  pnpm: `if [ "$1" = shimtest ]; then shift; exec node "$DOCS_ROOT/apps/shimtest/dist/main.js" "$@"; fi
    cd "$DOCS_ROOT" && HOME=$DOCS_HOME PATH=$DOCS_PATH exec pnpm --config.verify-deps-before-run=false "$@"`,
};

/** To save time, only the folders of the checkout that the page's code names are copied. */
export async function createEnvironment(code: string): Promise<Environment> {
  const [folder, home, bin] = [temporaryFolder(), temporaryFolder(), temporaryFolder()];
  for (const name of ["apps", "packages", "examples", "deploy"]) {
    if (code.includes(name)) copySource(join(root, name), join(folder, name));
  }
  symlinkSync(BINARY, join(bin, "shimmy"));
  for (const [name, script] of Object.entries(WRAPPERS)) {
    writeFileSync(join(bin, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  }
  // curl hides its progress meter in a terminal, so the pages do not show it.
  writeFileSync(join(home, ".curlrc"), "silent\nshow-error\n");

  const freePort = async (): Promise<string> => (await freeAddress()).replace(/.*:/, "");
  const ports = { 8080: await freePort(), 9000: await freePort(), 9001: await freePort() };
  const env = {
    // These keep the user's choice of package registry.
    npm_config_userconfig: join(homedir(), ".npmrc"),
    PIP_CONFIG_FILE: join(homedir(), ".config/pip/pip.conf"),
    ...process.env,
    DOCS_ROOT: root,
    DOCS_TOOLS: TOOLS,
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

/** Moves the addresses in a page's text to loopback and to the free ports. */
export function substituteAddresses(text: string, { ports }: Environment): string {
  return text
    .replaceAll("0.0.0.0", "127.0.0.1")
    .replace(
      /(?<=(127\.0\.0\.1|localhost|\s):|port[ =]|-P )(8080|900[01])\b/gi,
      (port) => ports[port as "8080"],
    );
}

/** Copies a folder, so that a page cannot change the checkout's files. Built and installed folders are linked. */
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
