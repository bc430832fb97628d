// Imports a handler, the JavaScript or TypeScript file that defines an evaluation function, and maps shimmy's
// JSON-RPC methods to its exports.
import { createRequire } from "node:module";
import { basename } from "node:path";
import { pathToFileURL } from "node:url";
import { constants, runInThisContext } from "node:vm";
import { methodNotFound, noHealthcheck, RunnerError } from "./errors.ts";
import { evaluationResult, toJsonValue } from "./results.ts";
import { allowTypeScriptImports } from "./typescript-imports.ts";

type Exports = Record<string, unknown>;
type UserFunction = (...args: unknown[]) => unknown;

/** Answers a JSON-RPC call, with the handler's function for that method or with a default result. */
export type Dispatcher = (method: string, request: Record<string, unknown>) => Promise<unknown>;

/**
 * Rejects if the file cannot be imported or has no function to call. `name` is the export to call for `eval`.
 * Without `name`, `eval` calls `evaluationFunction`, or else the default export.
 */
export async function loadHandler(file: string, name: string | undefined): Promise<Dispatcher> {
  const exports = await importFile(file);
  const find = (key: string) => findFunction(exports, key);
  const evaluationName = name ?? "evaluationFunction";
  // With `module.exports = fn` in CommonJS, `exports` itself is the default export.
  const evaluate = find(evaluationName) ?? (name ? undefined : (find("default") ?? asFunction(exports)));
  const [preview, healthcheck, chat, chatHealth] = ["preview", "healthcheck", "chat", "chatHealth"].map(
    (prefix) => find(`${prefix}Function`),
  );
  // A handler may offer only chat, unless the user has named an evaluation function.
  const isEvaluateOptional = chat !== undefined && !name;
  if (!evaluate && !isEvaluateOptional) {
    const exported =
      [...new Set([exports, exports.default ?? {}].flatMap(Object.keys))].filter(find).join(", ") || "none";
    throw new RunnerError(
      `${basename(file)} exports no function named ${evaluationName}; exported functions: ${exported}`,
    );
  }

  return async (method, request) => {
    const { response, answer, params } = request;
    if (method === "eval" && evaluate)
      return evaluationResult(await evaluate(response, answer, params), evaluationName);
    if (method === "preview")
      return preview ? toJsonValue(await preview(response, params)) : { preview: response };
    if (method === "healthcheck") {
      if (!healthcheck) throw noHealthcheck();
      return toJsonValue(await healthcheck());
    }
    if (method === "chat" && chat) return toJsonValue(await chat(request));
    if (method === "chat/health")
      return chatHealth
        ? toJsonValue(await chatHealth())
        : { capabilities: { supportsChat: chat !== undefined } };
    throw methodNotFound();
  };
}

async function importFile(file: string): Promise<Exports> {
  const isTypeScript = /ts$/i.test(file);
  if (isTypeScript && !("typescript" in process.features && process.features.typescript)) {
    throw new RunnerError(
      `Node ${process.versions.node} cannot run TypeScript; use shimmy's binary or Node 22.18 or later, or compile ${basename(file)} to JavaScript`,
    );
  }
  if (isTypeScript) allowTypeScriptImports();
  try {
    return createRequire(file)(file) ?? {};
  } catch (error) {
    const { code } = (error ?? {}) as NodeJS.ErrnoException;
    if (code !== "ERR_REQUIRE_ASYNC_MODULE" && code !== "ERR_REQUIRE_ESM") throw error;
    // A module with top-level await needs import(), as does any ES module on older versions of Node. In a
    // Node single executable, such as shimmy's binary, the main script cannot import files. The import() is
    // therefore compiled as a separate script that uses Node's normal loader.
    const options = { filename: file, importModuleDynamically: constants.USE_MAIN_CONTEXT_DEFAULT_LOADER };
    return withoutWarnings(() => runInThisContext("(url) => import(url)", options)(pathToFileURL(file).href));
  }
}

/** Node warns that the loader above is experimental, which the handler's author can do nothing about. */
function withoutWarnings<Result>(action: () => Result): Result {
  const { emitWarning } = process;
  process.emitWarning = () => {};
  try {
    return action();
  } finally {
    process.emitWarning = emitWarning;
  }
}

/** The functions may be named exports, or properties of the default export. */
function findFunction(exports: Exports, key: string): UserFunction | undefined {
  return asFunction(exports[key]) ?? asFunction((exports.default as Exports | undefined)?.[key]);
}

function asFunction(value: unknown): UserFunction | undefined {
  return typeof value === "function" ? (value as UserFunction) : undefined;
}
