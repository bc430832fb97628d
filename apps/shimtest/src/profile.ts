import { readdirSync, readFileSync, statSync } from "node:fs";
import { basename, delimiter, dirname, join, resolve } from "node:path";
import { FEATURES, type Feature } from "./features.ts";
import { UsageError } from "./usage-error.ts";

/** A program to test. */
export interface Profile {
  readonly name: string;
  /** A full path. */
  readonly command: string;
  readonly args: readonly string[];
  readonly env: Readonly<Record<string, string>>;
  /** The profile's own folder, so that paths in it are relative to the file. */
  readonly cwd: string;
  /** The features that it does not claim, each with the reason. */
  readonly skip: Readonly<Partial<Record<Feature, string>>>;
}

const MEMBERS = ["name", "command", "args", "env", "skip"];

/** Reads each file, and every `.json` file in each folder. */
export function readProfiles(paths: readonly string[]): Profile[] {
  const profiles = paths.flatMap(filesAt).map((file) => {
    try {
      return toProfile(JSON.parse(decode(readFileSync(file))), resolve(file));
    } catch (error) {
      throw new UsageError(`${file}: ${(error as Error).message.replace(/\s+/g, " ")}`);
    }
  });
  const twin = profiles.find(({ name }, index) => profiles.findIndex((other) => other.name === name) < index);
  if (twin) throw new UsageError(`two profiles have the name ${JSON.stringify(twin.name)}`);
  return profiles;
}

function filesAt(path: string): string[] {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new UsageError(`${path}: no such profile or folder`);
  if (!stats.isDirectory()) return [path];
  const names = readdirSync(path).filter((name) => /^[^.].*\.json$/i.test(name));
  if (names.length === 0) throw new UsageError(`${path}: the folder holds no .json profile`);
  return names.sort().map((name) => join(path, name));
}

function decode(bytes: Buffer): string {
  const encoding = { fffe: "utf-16le", feff: "utf-16be" }[bytes.toString("hex", 0, 2)] ?? "utf-8";
  return new TextDecoder(encoding, { fatal: true }).decode(bytes);
}

function toProfile(given: unknown, file: string): Profile {
  if (!isObject(given)) throw new Error('expected an object such as {"command": "./my-shim"}');
  const stranger = Object.keys(given).find((member) => !MEMBERS.includes(member));
  if (stranger) throw new Error(`unknown member ${JSON.stringify(stranger)}; expected ${MEMBERS.join(", ")}`);

  const { name = basename(file, ".json"), command, args = [], env = {}, skip = {} } = given;
  if (!isText(name) || name === "") throw new Error('"name" must be text');
  if (!isText(command)) throw new Error('"command" must name the program');
  if (!Array.isArray(args) || !args.every(isText)) throw new Error('"args" must be an array of texts');
  if (!hasTexts(env)) throw new Error('"env" must be an object whose values are texts');
  const reasons = Array.isArray(skip) ? Object.fromEntries(skip.map((each) => [each, "not claimed"])) : skip;
  if (!hasTexts(reasons)) throw new Error('"skip" must list features, or map each to a reason');
  const unknown = Object.keys(reasons).find((feature) => !FEATURES.includes(feature as Feature));
  if (unknown) throw new Error(`unknown feature ${JSON.stringify(unknown)}; expected ${FEATURES.join(", ")}`);

  const cwd = dirname(file);
  return { name, command: locate(command, cwd), args, env, cwd, skip: reasons };
}

/** Found on the suite's own PATH, so that a profile may give the program another. */
function locate(command: string, cwd: string): string {
  const isPath = /[/\\]/.test(command);
  const found = (isPath ? [cwd] : (process.env.PATH ?? "").split(delimiter))
    .flatMap((folder) => [resolve(folder, command), resolve(folder, `${command}.exe`)])
    .find((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
  if (found) return found;
  throw new Error(`the command ${JSON.stringify(command)} is not ${isPath ? `in ${cwd}` : "on PATH"}`);
}

function isText(value: unknown): value is string {
  return typeof value === "string";
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function hasTexts(value: unknown): value is Record<string, string> {
  return isObject(value) && Object.values(value).every(isText);
}
