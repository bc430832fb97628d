// Finds the handler: a file or Python module that defines the evaluation function as an ordinary function,
// with no protocol code of its own.
import { existsSync, realpathSync, statSync } from "node:fs";
import { resolve } from "node:path";

/** Where to find an evaluation function. Either `file` or `module` is set. */
export interface Handler {
  readonly language: "python" | "javascript";
  /** An absolute path. */
  readonly file?: string;
  /** The name of a Python module, such as an installed one, that Python must find for itself. */
  readonly module?: string;
  /**
   * The function's name, if it is not `evaluation_function` (Python) or `evaluationFunction` (JavaScript).
   */
  readonly name?: string;
}

/** The handler cannot be used. The message says why. */
export class HandlerError extends Error {
  override readonly name = "HandlerError";
}

/** The files that `discoverHandler` looks for, in order. */
export const DEFAULT_HANDLER_FILES = [
  ...["evaluation.py", "evaluation_function/evaluation.py", "app/evaluation.py"],
  ...["evaluation.ts", "evaluation.mjs", "evaluation.js"],
];

/** Matches the `:grade` in `src/marking.ts:grade`. */
const FUNCTION_NAME_SUFFIX = /:([\p{L}_$][\p{L}\p{N}_$]*)$/u;
const SOURCE_EXTENSION = /\.(py|[cm]?[jt]s)$/i;
/** Matches a dotted Python name such as `app.evaluation`. */
const MODULE_NAME = /^[\p{L}_][\p{L}\p{N}_]*(\.[\p{L}_][\p{L}\p{N}_]*)*$/u;

/** Whether a command-line argument names a source file, optionally followed by `:name`. */
export function isSourceFile(argument: string): boolean {
  return SOURCE_EXTENSION.test(argument.replace(FUNCTION_NAME_SUFFIX, ""));
}

/** Returns the first of the default files that exists in `cwd`, as a relative path. */
export function discoverHandler(cwd: string): string | undefined {
  return DEFAULT_HANDLER_FILES.find((file) => isFile(resolve(cwd, file)));
}

/**
 * Parses a handler such as `evaluation.py`, `src/grade.ts:grade` or `app.evaluation`. A module name resolves
 * to a file if the matching `.py` file exists under `cwd`. Throws a HandlerError if `text` names a missing
 * file, or is neither a source file nor a module name.
 */
export function resolveHandler(text: string, cwd: string): Handler {
  const name = FUNCTION_NAME_SUFFIX.exec(text)?.[1];
  const target = text.replace(FUNCTION_NAME_SUFFIX, "");
  // The Python runner derives a file's module name by comparing its path with `os.getcwd()`. That function
  // resolves symbolic links, so they must be resolved here too.
  const folder = existsSync(cwd) ? realpathSync(cwd) : cwd;
  if (SOURCE_EXTENSION.test(target)) {
    const file = resolve(folder, target);
    if (!isFile(file)) throw new HandlerError(`there is no file at ${JSON.stringify(file)}`);
    return { language: /\.py$/i.test(file) ? "python" : "javascript", file, name };
  }
  if (!MODULE_NAME.test(target)) {
    throw new HandlerError(
      "expected a Python, TypeScript or JavaScript file, or a Python module such as app.evaluation",
    );
  }
  const file = resolve(folder, `${target.replaceAll(".", "/")}.py`);
  return isFile(file) ? { language: "python", file, name } : { language: "python", module: target, name };
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
