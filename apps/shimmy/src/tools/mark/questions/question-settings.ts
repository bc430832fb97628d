import { basename, dirname, resolve } from "node:path";
import { type Handler, HandlerError, isSourceFile, resolveHandler } from "@shimmy/runners";
import type { FlagValues } from "../../../settings/setting.ts";
import { readSettings, type Settings } from "../../../settings/settings.ts";
import { SETTINGS, type SettingName } from "../../../settings/table.ts";
import { type ClientArgs, readClientSettings } from "../../clients/options.ts";
import type { FileQuestion, QuestionsFile } from "./questions-file.ts";

/** These describe the command's own function, so they do not apply to a question's handler. */
const OWN_FUNCTION_SETTINGS: SettingName[] = ["command", "arg", "interface", "params-schema", "warmup"];
const PYTHON_PROGRAM = /^(python|pypy)[\d.]*(\.exe)?$/i;

/** Returns the settings of each question's function. Questions that share a function get the same object. */
export function settingsOfQuestions(
  { file, questions }: QuestionsFile,
  flags: FlagValues,
  args: ClientArgs,
): Settings[] {
  const folder = resolve(dirname(file));
  const settingsByHandler = new Map<string, Settings>();
  return questions.map((question) => {
    if (question.handler !== undefined && args.url !== undefined)
      throw question.errorAt(["handler"], '"handler" cannot be used with --url, which starts no function');
    const handler = findHandler(question, folder);
    const key = JSON.stringify(handler ?? null);
    const settings =
      settingsByHandler.get(key) ??
      (handler
        ? handlerSettings(question.handler ?? "", handler, folder, flags)
        : readClientSettings(flags, args));
    settingsByHandler.set(key, settings);
    return settings;
  });
}

function findHandler({ handler, errorAt }: FileQuestion, folder: string): Handler | undefined {
  try {
    return handler === undefined ? undefined : resolveHandler(handler, folder);
  } catch (error) {
    if (!(error instanceof HandlerError)) throw error;
    throw errorAt(["handler"], `"handler" is ${JSON.stringify(handler)}: ${error.message}`);
  }
}

function handlerSettings(text: string, handler: Handler, folder: string, commandFlags: FlagValues): Settings {
  const flags = new Map(commandFlags);
  const env = { ...process.env };
  const command = flags.get("command")?.at(-1) ?? env[SETTINGS.command.envVar] ?? "";
  for (const name of OWN_FUNCTION_SETTINGS) {
    flags.delete(name);
    delete env[SETTINGS[name].envVar];
  }
  // Someone who names a Python interpreter has installed the functions' packages in it.
  if (handler.language === "python" && PYTHON_PROGRAM.test(basename(command)))
    flags.set("command", [command]);
  // A module is found from the working directory.
  if (!isSourceFile(text)) flags.set("cwd", [folder]);
  flags.set("handler", [isSourceFile(text) ? resolve(folder, text) : text]);
  return readSettings(flags, env);
}
