import { readdirSync, readFileSync, statSync } from "node:fs";
import { basename, delimiter, dirname, join, resolve } from "node:path";
import { FEATURES, type Feature } from "./features.ts";
import { isObject } from "./is-object.ts";
import { UsageError } from "./usage-error.ts";

/** Says how to start a program under test (shimmy or a compatible one), and which features it lacks. */
export interface Profile {
  readonly name: string;
  /** The absolute path of the executable. */
  readonly command: string;
  readonly args: readonly string[];
  readonly env: Readonly<Record<string, string>>;
  /** The folder of the profile file. The program runs in this folder, and relative paths start from it. */
  readonly cwd: string;
  /** Maps each unsupported feature to a reason. The report shows the reason for each skipped test. */
  readonly skip: Readonly<Partial<Record<Feature, string>>>;
}

const PROFILE_KEYS = ["name", "command", "args", "env", "skip"];

/**
 * Reads and validates profiles. A folder stands for all the `.json` files in it.
 *
 * @throws {UsageError} If a profile is missing or invalid, or two profiles have the same name.
 * @example
 * const [shimmy] = readProfiles(["profiles/shimmy.json"]);
 */
export function readProfiles(paths: readonly string[]): Profile[] {
  const profiles = paths.flatMap(profileFilesAt).map((file) => {
    try {
      return parseProfile(JSON.parse(decode(readFileSync(file))), resolve(file));
    } catch (error) {
      throw new UsageError(`${file}: ${(error as Error).message.replace(/\s+/g, " ")}`, { cause: error });
    }
  });
  const duplicate = profiles.find(
    ({ name }, index) => profiles.findIndex((other) => other.name === name) < index,
  );
  if (duplicate) throw new UsageError(`two profiles have the name ${JSON.stringify(duplicate.name)}`);
  return profiles;
}

function profileFilesAt(path: string): string[] {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new UsageError(`${path}: no such profile or folder`);
  if (!stats.isDirectory()) return [path];
  // Hidden files are ignored, because editors and macOS create them next to the real files.
  const names = readdirSync(path).filter((name) => /^[^.].*\.json$/i.test(name));
  if (names.length === 0) throw new UsageError(`${path}: the folder contains no .json profile`);
  return names.sort().map((name) => join(path, name));
}

/** Decodes UTF-8, or UTF-16 with a byte-order mark. Windows PowerShell writes files in UTF-16. */
function decode(bytes: Buffer): string {
  // The keys are the two byte-order marks, in hex.
  const encoding = { fffe: "utf-16le", feff: "utf-16be" }[bytes.toString("hex", 0, 2)] ?? "utf-8";
  return new TextDecoder(encoding, { fatal: true }).decode(bytes);
}

function parseProfile(json: unknown, file: string): Profile {
  if (!isObject(json)) throw new Error('expected an object such as {"command": "./my-shim"}');
  const unknownKey = Object.keys(json).find((key) => !PROFILE_KEYS.includes(key));
  if (unknownKey !== undefined)
    throw new Error(`unknown key ${JSON.stringify(unknownKey)}; expected ${PROFILE_KEYS.join(", ")}`);

  const { name = basename(file, ".json"), command, args = [], env = {}, skip = {} } = json;
  if (!isString(name) || name === "") throw new Error('"name" must be a non-empty string');
  if (!isString(command)) throw new Error('"command" must be a string that names the program');
  if (!Array.isArray(args) || !args.every(isString)) throw new Error('"args" must be an array of strings');
  if (!isStringRecord(env)) throw new Error('"env" must be an object whose values are strings');
  // If `skip` is a plain list of features, each gets a default reason.
  const reasons = Array.isArray(skip)
    ? Object.fromEntries(skip.map((feature) => [feature, "not claimed"]))
    : skip;
  if (!isStringRecord(reasons)) throw new Error('"skip" must list features, or map each to a reason');
  const unknownFeature = Object.keys(reasons).find((feature) => !FEATURES.includes(feature as Feature));
  if (unknownFeature !== undefined)
    throw new Error(`unknown feature ${JSON.stringify(unknownFeature)}; expected ${FEATURES.join(", ")}`);

  const cwd = dirname(file);
  return { name, command: resolveCommand(command, cwd), args, env, cwd, skip: reasons };
}

/**
 * Resolves a command to an absolute path. A command that contains a slash is resolved against `cwd`. A bare
 * name is looked up on shimtest's own PATH, so it is found even if the profile gives the program another
 * PATH.
 */
function resolveCommand(command: string, cwd: string): string {
  const isPath = /[/\\]/.test(command);
  const found = (isPath ? [cwd] : (process.env.PATH ?? "").split(delimiter))
    .flatMap((folder) => [resolve(folder, command), resolve(folder, `${command}.exe`)])
    .find((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
  if (found) return found;
  throw new Error(`the command ${JSON.stringify(command)} is not ${isPath ? `in ${cwd}` : "on PATH"}`);
}

function isString(value: unknown): value is string {
  return typeof value === "string";
}

function isStringRecord(value: unknown): value is Record<string, string> {
  return isObject(value) && Object.values(value).every(isString);
}
