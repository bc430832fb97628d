import { findTransport } from "@shimmy/transports";
import { UsageError } from "../usage-error.ts";
import { portVariable } from "./cloud-run.ts";
import { cpuCores } from "./cpu-cores.ts";
import type { AddressSettingName } from "./groups/rpc.ts";
import { chooseFunction, type FunctionChoice } from "./handler.ts";
import { describeInvalidValue, parseOption } from "./parse-option.ts";
import type { Environment, FlagValues, OptionValues, Setting } from "./setting.ts";
import { SETTINGS, type SettingName } from "./table.ts";

/** How many requests are sent to a deployed function at once. */
const DEFAULT_REMOTE_REQUESTS = "4";

/** The parsed and validated value of every setting, by the name of its flag. */
export type Settings = OptionValues<typeof SETTINGS> &
  Pick<FunctionChoice, "command" | "resolvedHandler" | "notices"> & {
    /**
     * Each transport's address, such as `rpc-transport-tcp-address`. These settings are generated at run time
     * from the list of transports, so TypeScript does not know their names.
     */
    readonly [address: AddressSettingName]: string | undefined;
    /** Never 0 or undefined, because `readSettings` computes the default from the number of CPU cores. */
    readonly "max-workers": number;
    /** Problems that do not stop shimmy. They are logged once logging has started. */
    readonly warnings: readonly string[];
  };

/**
 * Reads every setting. A flag overrides its environment variable, which overrides the default.
 * Throws a `UsageError` for the first invalid value or combination.
 */
export function readSettings(
  flags: FlagValues,
  env: Environment = process.env,
  choose = chooseFunction,
): Settings {
  const warnings: string[] = [];
  const envVarOf = (name: SettingName) => (name === "port" ? portVariable(env) : SETTINGS[name].envVar);
  const flagOrVariableOf = (name: SettingName) => (flags.has(name) ? `--${name}` : envVarOf(name));

  function readSetting(name: SettingName): unknown {
    const setting: Setting = SETTINGS[name];
    try {
      return parseOption(setting, flagOrVariableOf(name), flags.get(name), env[envVarOf(name)]);
    } catch (error) {
      if (!(error instanceof UsageError) || !setting.isSharedWithFunction || flags.has(name)) throw error;
      warnings.push(`${error.message}. shimmy ignores this value, and passes it on to the function`);
      return parseOption(setting, flagOrVariableOf(name));
    }
  }

  const names = Object.keys(SETTINGS) as SettingName[];
  const entries = names.map((name) => [name, readSetting(name)]);
  const parsed = Object.fromEntries(entries) as OptionValues<typeof SETTINGS>;
  const isGiven = (name: SettingName) => flags.has(name) || Boolean(env[envVarOf(name)]);
  const choice = choose(parsed, flagOrVariableOf("handler"), env, isGiven("worker-max-requests"));
  const values = { ...parsed, ...choice };
  const invalidSettingError = (name: SettingName, expected: string) =>
    new UsageError(describeInvalidValue(flagOrVariableOf(name), String(values[name]), expected));

  const maxWorkers = values["max-workers"] || Math.max(cpuCores(), values["min-workers"]);
  if (values["min-workers"] > maxWorkers) {
    throw invalidSettingError(
      "min-workers",
      `at most ${flagOrVariableOf("max-workers")}, which is ${maxWorkers}`,
    );
  }
  // "flat" is an older layout of the messages to the function, which is not JSON-RPC.
  if (values["message-format"] === "flat" && values.interface === "rpc") {
    const transport = values["rpc-transport"];
    if (!findTransport(transport).supportsFlatMessages)
      throw invalidSettingError(
        "message-format",
        `"nested" with the ${transport} transport, because "flat" works only with stdio or --interface file`,
      );
    if (values["rpc-framing"] === "header")
      throw invalidSettingError("rpc-framing", "auto or line, because flat messages are always one per line");
  }
  return { ...values, "max-workers": maxWorkers, warnings };
}

/** Reads the settings for a function that is reached by URL, so that there is no function to choose. */
export function readRemoteSettings(flags: FlagValues, env: Environment = process.env): Settings {
  if (flags.has("handler") || flags.has("command"))
    throw new UsageError("--url cannot be used with a handler or a command, because it starts no function");
  const { envVar } = SETTINGS["max-workers"];
  const withDefault = { ...env, [envVar]: env[envVar] || DEFAULT_REMOTE_REQUESTS };
  return readSettings(flags, withDefault, () => ({ command: "", notices: [] }));
}
