// Splits a Markdown code block into shell commands, and decides which of them integration/docs.test.ts runs.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "@shimmy/tooling/testing";
import type { CodeBlock } from "./pages.ts";

export interface Command {
  readonly text: string;
  /**
   * The expected output: the lines that a `console` block shows after the command. An `sh` block has none.
   */
  readonly shownOutput?: string[];
}

/**
 * The commands in the docs that the test does not run, each with the reason. If one of them names a pnpm
 * script, the test still checks that the script exists.
 */
const SKIPPED_COMMANDS: [command: RegExp, reason: string][] = [
  [/^(pnpm (test|test:integration)|\.ci\/run)$/, "It would run the docs test again."],
  [
    /^pnpm (install|build|binary|wheel|typecheck|test:quick|coverage)\b/,
    "It may rebuild what other tests are using.",
  ],
  [/^python3 packages\/runners\/\S+\/benchmark\.py$/, "It needs the built repository, and a quiet machine."],
  [/^pnpm (format|docs:settings|changeset|version-packages)\b/, "It changes tracked files."],
  [/^pnpm (bench:mark|shimtest (?!.*--(filter|list|help)))/s, "A whole suite or benchmark takes minutes."],
  [
    /^(pnpm --filter \S+ pack |npm install .*(git\+|\.tgz)|npx --no -- shimmy )/,
    "tooling/integration/install.test.ts packs, installs and runs the packages.",
  ],
  [/^(pipx|uvx) /, "integration/wheel.test.ts runs these tools with folders of their own."],
];

/**
 * The pnpm commands that the test may run, because they are quick and do not change the repository. Every
 * pnpm command except `pnpm shimtest` runs in the real repository instead of a temporary copy.
 */
const SAFE_PNPM_COMMAND =
  /^pnpm (start|lint|check:imports|shimtest|--filter \S+ (test|exec vitest run))(\s|$)/;

/**
 * Returns a pattern that matches a command which runs one of `programs`, given as a regular expression such
 * as `a|b`. The program must come at the start of the text, or after `|`, `;`, `&` or `(`. Its name may be
 * preceded by variable assignments such as `A=1`, and by a directory.
 */
function commandPattern(programs: string): RegExp {
  return new RegExp(String.raw`(^|[|;&(]\s*)(\w+=\S*\s+)*(\S*/)?(${programs})(\s|$)`);
}

const NEEDS_DOCKER_OR_CLOUD = commandPattern("docker|gcloud|aws|sam|kubectl");
const SERVER_COMMAND = commandPattern(
  String.raw`(node \S*)?shimmy\S* (serve|dev)|pnpm start|aws-lambda-rie|entrypoint\.sh`,
);
const REMOTE_URL = /\b(https?|wss?):\/\/(?!(127\.0\.0\.1|localhost)([:/\s"']|$))/;

export const startsServer = ({ text }: Command): boolean => SERVER_COMMAND.test(text);

/**
 * Returns the commands to run for a block. If any command needs Docker or a cloud service, the whole block is
 * skipped. Throws if a command is unsafe to run, or names a missing pnpm script.
 */
export function commandsToRun(block: CodeBlock): Command[] {
  if (/^(bash|shell|zsh)$/.test(block.language))
    throw new Error("Mark a block of commands as sh or console.");
  if (block.language !== "sh" && block.language !== "console") return [];
  const commands = splitCommands(block);
  if (commands.some(({ text }) => NEEDS_DOCKER_OR_CLOUD.test(text))) return [];
  return commands.filter(({ text }) => shouldRun(text));
}

function shouldRun(text: string): boolean {
  // In `pnpm NAME`, NAME is a script in package.json, unless it is `install` or a flag.
  const script = /^pnpm (?!install)(\w\S*)/.exec(text)?.[1];
  if (script && !JSON.parse(readFileSync(join(root, "package.json"), "utf8")).scripts[script]) {
    throw new Error(`package.json has no such script: ${text}`);
  }
  const withoutComment = text.replace(/\s+#.*$/, "");
  if (SKIPPED_COMMANDS.some(([command]) => command.test(withoutComment))) return false;
  if (commandPattern("pnpm|npx").test(text) && !SAFE_PNPM_COMMAND.test(text)) {
    throw new Error(
      `Add this command to SKIPPED_COMMANDS or SAFE_PNPM_COMMAND in test/docs/commands.ts: ${text}`,
    );
  }
  if (REMOTE_URL.test(text) || commandPattern("sudo|apt|apt-get").test(text)) {
    throw new Error(
      `The docs test does not run a command that uses another host or changes the system: ${text}`,
    );
  }
  return true;
}

function splitCommands({ language, text: source }: CodeBlock): Command[] {
  // The docs use `npx pnpm@VERSION` for readers who have not installed pnpm. The test runs pnpm directly.
  const lines = source.replace(/npx (--yes )?pnpm@\d+/g, "pnpm").split("\n");
  const commands: Command[] = [];
  for (let line = lines.shift(); line !== undefined; line = lines.shift()) {
    if (language === "console" && !line.startsWith("$ ")) {
      commands.at(-1)?.shownOutput?.push(line);
    } else if (!/^\s*(#|$)/.test(line)) {
      let text = line.replace(/^\$ /, "");
      while (lines.length > 0 && !isComplete(text)) text += `\n${lines.shift()}`;
      commands.push({ text, shownOutput: language === "console" ? [] : undefined });
    }
  }
  return commands;
}

/**
 * Whether `text` is a whole command. `bash -n` checks the syntax without running the command, and prints a
 * message for an unfinished quote, pipe, loop or here-document.
 */
function isComplete(text: string): boolean {
  return !text.endsWith("\\") && spawnSync("bash", ["-n", "-c", text], { encoding: "utf8" }).stderr === "";
}
