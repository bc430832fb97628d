import { accessSync, constants, lstatSync, statSync } from "node:fs";
import { delimiter, resolve } from "node:path";
import { SetupError } from "../setup-error.ts";
import type { Program } from "./program.ts";

const WINDOWS = process.platform === "win32";
// .bat and .cmd are left out, because Windows can only run them through a shell.
const EXTENSIONS = WINDOWS ? ["", ".com", ".exe"] : [""];

/**
 * Returns the program with its command as an absolute path. A bare command name is looked up on the program's
 * PATH, and then on shimmy's. Throws a SetupError if the working directory or the command cannot be used.
 */
export function locate(program: Program): Program {
  const { command, cwd = ".", env } = program;
  if (!statOf(cwd)?.isDirectory()) {
    throw new SetupError(`the working directory ${JSON.stringify(cwd)} does not exist or is not a directory`);
  }
  const isPath = command.includes("/") || (WINDOWS && command.includes("\\"));
  const folders = isPath ? ["."] : [env.PATH, process.env.PATH].flatMap(splitSearchPath);
  const paths = candidatePaths(command, folders, cwd);
  const executable = firstExecutable(paths);
  if (executable) return { ...program, command: executable };

  const subject = `the command ${JSON.stringify(command)}`;
  const firstPath = paths.find(statOf);
  if (firstPath) throw new SetupError(`${subject} is not executable: ${JSON.stringify(firstPath)}`);
  const where = isPath ? `at ${JSON.stringify(resolve(cwd, command))}` : "on PATH";
  throw new SetupError(`${subject} was not found ${where}`, { code: "COMMAND_NOT_FOUND" });
}

/** Returns the absolute path of a program that is on shimmy's PATH. */
export const findOnPath = (name: string) =>
  firstExecutable(candidatePaths(name, splitSearchPath(process.env.PATH), "."));

const splitSearchPath = (path: string | undefined) => path?.split(delimiter) ?? [];

const candidatePaths = (command: string, folders: readonly string[], cwd: string) =>
  folders.flatMap((folder) => EXTENSIONS.map((extension) => resolve(cwd, folder, command + extension)));

// Aliases come last, because Windows has aliases for Python that only open the Microsoft Store.
const firstExecutable = (paths: readonly string[]) =>
  paths.find(isExecutable) ?? (WINDOWS ? paths.find(isAppExecutionAlias) : undefined);

function statOf(path: string) {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** Windows runs an app from the Microsoft Store through an alias, which `lstat` can read but `stat` cannot. */
function isAppExecutionAlias(path: string): boolean {
  try {
    return !lstatSync(path).isDirectory();
  } catch {
    return false;
  }
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
