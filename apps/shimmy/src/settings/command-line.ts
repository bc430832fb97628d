import { parseArgs } from "node:util";
import { COMMANDS, type CommandName, type Flag, SETTINGS, type Setting } from "./table.ts";
import { TOOL_FLAGS, type ToolFlagName } from "./tool-flags.ts";
import { UsageError } from "./usage-error.ts";

type AnyFlag = Flag | ToolFlagName;

const FLAGS: Record<AnyFlag, Pick<Setting, "kind" | "short">> = { ...SETTINGS, ...TOOL_FLAGS };

export interface CommandLine {
  readonly action: CommandName | "help" | "version";
  /** Every value given for each flag, as typed. */
  readonly flags: ReadonlyMap<AnyFlag, readonly string[]>;
  /** The words after `invoke` or `check`. */
  readonly operands: readonly string[];
}

const OPTIONS = Object.fromEntries(
  Object.entries(FLAGS).map(([flag, { short, kind }]) => [
    flag,
    { type: kind.placeholder ? ("string" as const) : ("boolean" as const), ...(short && { short }) },
  ]),
);
const QUESTIONS = new Map<string, "help" | "version">([
  ["help", "help"],
  ["h", "help"],
  ["version", "version"],
  ["v", "version"],
]);

export function readCommandLine(args: readonly string[]): CommandLine {
  const { tokens } = parseArgs({ args: respellGoFlags(args), options: OPTIONS, strict: false, tokens: true });
  const flags = new Map<AnyFlag, string[]>();
  const add = (flag: AnyFlag, value: string) => flags.set(flag, [...(flags.get(flag) ?? []), value]);
  const words: string[] = [];

  for (const token of tokens) {
    if (token.kind === "option-terminator") {
      const [command, ...itsArgs] = args.slice(token.index + 1);
      if (command !== undefined && flags.has("command")) {
        throw new UsageError("the function's command is given twice, with --command and after --");
      }
      // Even with none, these arguments replace the variable's: they belong to another command.
      if (command !== undefined)
        add("command", command).set("arg", [...(flags.get("arg") ?? []), ...itsArgs]);
      break;
    }
    if (token.kind === "positional") {
      words.push(token.value);
      continue;
    }
    const question = QUESTIONS.get(token.name);
    if (question) return { action: question, flags, operands: [] };
    if (!isFlag(token.name)) throw unknownFlag(token.rawName);
    const { placeholder } = FLAGS[token.name].kind;
    if (placeholder && token.value === undefined)
      throw new UsageError(`${token.rawName} needs a value: ${placeholder}`);
    add(token.name, token.value ?? "true");
  }
  const action = actionOf(words);
  for (const [flag, { commands }] of Object.entries(TOOL_FLAGS)) {
    if (flags.has(flag as ToolFlagName) && !commands.includes(action))
      throw new UsageError(`--${flag} is only for ${commands.join(" and ")}`);
  }
  return { action, flags, operands: words.slice(1) };
}

function isFlag(name: string): name is AnyFlag {
  return Object.hasOwn(FLAGS, name);
}

/** Go also takes `-port 80`, `--c python` and `-c=python`. A flag's value is left as it is. */
function respellGoFlags(args: readonly string[]): string[] {
  const flagNamed = (name: string) =>
    Object.keys(OPTIONS).find((flag) => flag === name || OPTIONS[flag]?.short === name);
  const respelled = [...args];
  for (let at = 0; at < args.length && args[at] !== "--"; at++) {
    const [, name = "", value] = /^--?([\w-]+)(=.*)?$/s.exec(args[at] ?? "") ?? [];
    const flag = flagNamed(name);
    // Any other word is no run of short flags: `-prot 80` should be named whole as unknown.
    if (name.length > 1 && !flag && !/^-[A-Za-z]\d/.test(args[at] ?? "")) respelled[at] = `--${name}`;
    if (!flag) continue;
    respelled[at] = `--${flag}${value ?? ""}`;
    if (value === undefined && OPTIONS[flag]?.type === "string") at++;
  }
  return respelled;
}

function unknownFlag(name: string): UsageError {
  const words = name.toLowerCase().split(/[-_]+/).filter(Boolean);
  const shared = (flag: string) => flag.split("-").filter((word) => words.includes(word)).length;
  const [nearest = ""] = Object.keys(FLAGS).sort((a, b) => shared(b) - shared(a));
  const advice = shared(nearest) > 0 ? `did you mean --${nearest}?` : "see shimmy --help";
  return new UsageError(`unknown flag ${JSON.stringify(name)}; ${advice}`);
}

function actionOf([command = "run", extra]: string[]): CommandLine["action"] {
  const advice = "the function's own command goes after --, as in: shimmy serve -- python main.py";
  if (command === "help") return "help";
  if (!Object.hasOwn(COMMANDS, command)) {
    const known = Object.keys(COMMANDS).join(", ");
    throw new UsageError(`unknown command ${JSON.stringify(command)}; expected one of ${known} (${advice})`);
  }
  if (extra !== undefined && command !== "invoke" && command !== "check")
    throw new UsageError(`unexpected argument ${JSON.stringify(extra)}; ${advice}`);
  return command as CommandName;
}
