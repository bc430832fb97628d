// Splits a code block into commands, and decides how the docs test treats each one.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "@shimmy/tooling/testing";
import type { CodeBlock } from "./pages.ts";

export interface Command {
  readonly text: string;
  /** The lines that a `console` block shows after the command. */
  readonly shownOutput?: string[];
}

/** The repository's own commands that are not run. A pnpm script among them must still exist. */
const NOT_RUN: [command: RegExp, reason: string][] = [
  [/^(pnpm (test|test:integration)|\.ci\/run)$/, "It would run this test again."],
  [/^pnpm (install|build|binary|typecheck)\b/, "It may rebuild what other tests are using."],
  [/^pnpm (format|docs:settings|changeset)\b/, "It changes tracked files."],
  [/^pnpm shimtest (?!.*--(filter|list|help))/s, "A whole suite or benchmark takes minutes."],
  [
    /^(pnpm --filter \S+ pack |npm install .*(git\+|\.tgz)|npx --no -- shimmy )/,
    "tooling/integration/install.test.ts packs, installs and runs the packages.",
  ],
];

/** The pnpm commands that are quick and change nothing. All but `shimtest` run in the checkout. */
const HARMLESS = /^pnpm (start|lint|check:imports|shimtest|--filter \S+ (test|exec vitest run))(\s|$)/;

/** Matches one of the programs wherever a command can start, after any variable assignments. */
function invocationOf(programs: string): RegExp {
  return new RegExp(String.raw`(^|[|;&(]\s*)(\w+=\S*\s+)*(\S*/)?(${programs})(\s|$)`);
}

const NEEDS_DOCKER_OR_CLOUD = invocationOf("docker|gcloud|aws|sam|kubectl");
const SERVER = invocationOf(
  String.raw`(node \S*)?shimmy\S* (serve|dev)|pnpm start|aws-lambda-rie|entrypoint\.sh`,
);
const REMOTE_URL = /\b(https?|wss?):\/\/(?!(127\.0\.0\.1|localhost)([:/\s"']|$))/;

export const startsServer = ({ text }: Command): boolean => SERVER.test(text);

/** The commands to run for a block. Throws if one of them is unsafe to run, or names a missing script. */
export function commandsToRun(block: CodeBlock): Command[] {
  if (/^(bash|shell|zsh)$/.test(block.language))
    throw new Error("Mark a block of commands as sh or console.");
  if (block.language !== "sh" && block.language !== "console") return [];
  const commands = splitCommands(block);
  if (commands.some(({ text }) => NEEDS_DOCKER_OR_CLOUD.test(text))) return [];
  return commands.filter(({ text }) => shouldRun(text));
}

function shouldRun(text: string): boolean {
  const script = /^pnpm (?!install)(\w\S*)/.exec(text)?.[1];
  if (script && !JSON.parse(readFileSync(join(root, "package.json"), "utf8")).scripts[script]) {
    throw new Error(`package.json has no such script: ${text}`);
  }
  if (NOT_RUN.some(([command]) => command.test(text.replace(/\s+#.*$/, "")))) return false;
  if (invocationOf("pnpm|npx").test(text) && !HARMLESS.test(text)) {
    throw new Error(`Add this command to NOT_RUN or HARMLESS in test/docs/commands.ts: ${text}`);
  }
  if (REMOTE_URL.test(text) || invocationOf("sudo|apt|apt-get").test(text)) {
    throw new Error(
      `The docs test does not run a command that uses another host or changes the system: ${text}`,
    );
  }
  return true;
}

function splitCommands({ language, text: source }: CodeBlock): Command[] {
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

/** Bash's syntax check complains about an open quote, pipe, loop or here-document. */
function isComplete(text: string): boolean {
  return !text.endsWith("\\") && spawnSync("bash", ["-n", "-c", text], { encoding: "utf8" }).stderr === "";
}
