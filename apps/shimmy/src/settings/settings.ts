import type { CommandLine } from "./command-line.ts";
import { cpuCores } from "./cpu-cores.ts";
import { type Flag, SETTINGS, type Setting, type Values } from "./table.ts";
import { UsageError } from "./usage-error.ts";
import { type Kind, NotAllowed } from "./values.ts";

export type Settings = Values & {
  readonly command: string;
  readonly "max-workers": number;
  /** Problems that do not stop shimmy, to be logged once there is a log. */
  readonly warnings: readonly string[];
};

type Environment = Readonly<Record<string, string | undefined>>;

/** A flag beats its variable, which beats the default. Throws a UsageError for the first bad setting. */
export function readSettings(flags: CommandLine["flags"], env: Environment): Settings {
  const sourceOf = (flag: Flag) => (flags.has(flag) ? `--${flag}` : SETTINGS[flag].variable);
  const warnings: string[] = [];
  const read = (flag: Flag) => {
    const setting: Setting = SETTINGS[flag];
    try {
      return readValue(setting, sourceOf(flag), flags.get(flag), env);
    } catch (error) {
      if (!(error instanceof UsageError) || !setting.isShared || flags.has(flag)) throw error;
      warnings.push(`${error.message}. shimmy ignores this value, and passes it on to the function`);
      return readValue(setting, sourceOf(flag), undefined, {});
    }
  };
  const values = Object.fromEntries(
    (Object.keys(SETTINGS) as Flag[]).map((flag) => [flag, read(flag)]),
  ) as Values;
  const refuse = (flag: Flag, expected: string) => badValue(sourceOf(flag), String(values[flag]), expected);

  if (!values.command) {
    throw new UsageError(
      "no function to run: give --command or FUNCTION_COMMAND, as in: shimmy -c python -a main.py",
    );
  }
  const maxWorkers = values["max-workers"] || Math.max(cpuCores(), values["min-workers"]);
  if (values["min-workers"] > maxWorkers) {
    throw refuse("min-workers", `at most ${sourceOf("max-workers")}, which is ${maxWorkers}`);
  }
  if (values["message-format"] === "flat" && values.interface === "rpc") {
    const transport = values["rpc-transport"];
    if (transport !== "stdio")
      throw refuse("message-format", `nested on ${transport}: flat is for stdio and files`);
    if (values["rpc-framing"] === "header")
      throw refuse("rpc-framing", "auto or line: flat messages are lines");
  }
  return { ...values, command: values.command, "max-workers": maxWorkers, warnings };
}

function readValue(setting: Setting, source: string, typed: readonly string[] | undefined, env: Environment) {
  const { kind, variable, fallback } = setting;
  const written = env[variable] || fallback;
  const texts = typed ?? (written === undefined ? [] : (kind.split?.(written) ?? [written]));
  const items = texts.map((text) => parseAs(kind, source, text));
  return kind.split ? items : items.at(-1);
}

/** `source` is the flag or variable that a UsageError names. */
export function parseAs<T>(kind: Kind<T>, source: string, text: string): T {
  try {
    return kind.parse(text);
  } catch (error) {
    throw error instanceof NotAllowed ? badValue(source, text, error.message) : error;
  }
}

function badValue(source: string, text: string, expected: string): UsageError {
  return new UsageError(`${source} is ${JSON.stringify(text)}; expected ${expected}`);
}
