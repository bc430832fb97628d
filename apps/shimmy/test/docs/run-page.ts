// Tests a Markdown page by running the commands in its code blocks.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { dirname, isAbsolute, join } from "node:path";
import { temporaryFolder } from "@shimmy/tooling/testing";
import { expect, onTestFinished, vi } from "vitest";
import { type Command, commandsToRun, startsServer } from "./commands.ts";
import { createEnvironment, type PageEnvironment, substituteAddresses } from "./environment.ts";
import { outputDifferences } from "./output.ts";
import type { CodeBlock } from "./pages.ts";

/** Options for `vi.waitFor`. The timeout is generous, because it is only meant to catch a hang. */
const POLLING = { timeout: 30_000, interval: 20 };

interface Shell {
  readonly output: () => string;
  readonly status: Promise<number | null>;
  readonly hasExited: () => boolean;
  readonly stop: () => Promise<void>;
}

/** Writes a page's files and runs its commands, in order, as a reader would in one terminal. */
export async function runPage(blocks: CodeBlock[], ownEnvironment?: PageEnvironment): Promise<void> {
  const environment = ownEnvironment ?? (await createEnvironment(blocks.map(({ text }) => text).join("\n")));
  // Each command gets a new shell, so the variables and working directory are carried over in these files.
  const stateFolder = temporaryFolder();
  writeFileSync(join(stateFolder, "variables"), "");
  writeFileSync(join(stateFolder, "cwd"), environment.folder);
  const cwd = (): string => readFileSync(join(stateFolder, "cwd"), "utf8");
  let server: Shell | undefined;

  for (const block of blocks) {
    const text = substituteAddresses(block.text, environment);
    // A block's title is the path of a file that the reader should create.
    if (block.title) {
      writeTitledFile(cwd(), block.title, text);
      continue;
    }
    for (const command of commandsToRun({ ...block, text })) {
      if (startsServer(command)) {
        await server?.stop();
        // A trailing `&` is removed, so that the shell lasts as long as the server and can be stopped with
        // it.
        server = startShell(command.text.replace(/\s&(\s+#.*)?$/, ""), cwd(), stateFolder, environment);
        await checkServer(command, server, environment);
      } else {
        // After the command, the shell saves its state. `$0` is `stateFolder`.
        const script = `${command.text}\npage_status=$?; export -p >"$0/variables"; printf %s "$PWD" >"$0/cwd"; exit $page_status`;
        await checkResult(command, startShell(script, cwd(), stateFolder, environment));
      }
    }
  }
}

function writeTitledFile(folder: string, title: string, text: string): void {
  if (isAbsolute(title) || title.includes("..")) throw new Error(`${title} is outside the page's folder.`);
  const file = join(folder, title);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, `${text}\n`);
}

/** Runs a script with the variables that earlier commands have set. `$0` is the folder that holds them. */
function startShell(script: string, cwd: string, stateFolder: string, { env }: PageEnvironment): Shell {
  // `set -a` exports every variable that the script assigns, so that `export -p` saves it.
  const prelude = 'exec 2>&1; . "$0/variables"; set -a -o pipefail';
  // With its own process group, the shell can be stopped together with the programs that it started.
  const child = spawn("bash", ["-c", `${prelude}\n${script}`, stateFolder], {
    cwd,
    env,
    detached: true,
    stdio: ["ignore", "pipe", "ignore"],
  });
  let output = "";
  let hasExited = false;
  child.stdout.setEncoding("utf8").on("data", (text: string) => {
    output += text;
  });
  const status = once(child, "close").then(([code]) => {
    hasExited = true;
    return code as number | null;
  });
  const stop = async (): Promise<void> => {
    try {
      if (!hasExited && child.pid) process.kill(-child.pid);
    } catch {
      // The process group exited after `hasExited` was checked.
    }
    await status;
  };
  onTestFinished(stop);
  return { output: () => output, status, hasExited: () => hasExited, stop };
}

async function checkResult(command: Command, shell: Shell): Promise<void> {
  const status = await shell.status;
  if (command.shownOutput) checkOutput(command, shell);
  else expect(status, transcript(command, shell)).toBe(0);
}

async function checkServer(command: Command, shell: Shell, { ports }: PageEnvironment): Promise<void> {
  await vi.waitFor(async () => {
    const hasStartedOrExited =
      shell.hasExited() || (await isListening(ports[8080])) || (await isListening(ports[9000]));
    if (!hasStartedOrExited)
      throw new Error(
        `Nothing is listening on the ports that replace 8080 and 9000 after:\n${transcript(command, shell)}`,
      );
  }, POLLING);
  // A page may show a server that refuses to start.
  if (shell.hasExited()) await checkResult(command, shell);
  else if (command.shownOutput?.length) await vi.waitFor(() => checkOutput(command, shell), POLLING);
}

function checkOutput(command: Command, shell: Shell): void {
  const differences = outputDifferences(command.shownOutput ?? [], shell.output());
  expect(differences, transcript(command, shell)).toEqual([]);
}

const transcript = (command: Command, shell: Shell): string => `$ ${command.text}\n${shell.output()}\n`;

async function isListening(port: string): Promise<boolean> {
  const socket = connect(Number(port), "127.0.0.1");
  const isConnected = await once(socket, "connect").then(
    () => true,
    () => false,
  );
  socket.destroy();
  return isConnected;
}
