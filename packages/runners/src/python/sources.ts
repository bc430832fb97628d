import { readdirSync, readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";

/** Each module must come after the modules that it imports, because bootstrap.py runs them in this order. */
const MODULES = [
  "channel",
  "errors",
  "results",
  "loader",
  "unit_tests",
  "event_loop",
  "handler",
  "authors_code",
  "timers",
  "global_values",
  "patches",
  "random_state",
  "unique_values",
  "descriptors",
  "fork_safety",
  "libc",
  "fork_server",
  "eval_package",
  "main",
];

const read = (path: string) => readFileSync(new URL(`../../python/${path}.py`, import.meta.url), "utf8");

/**
 * The source of the Python program that loads an evaluation function. When shimmy is bundled, this file is
 * replaced by one that has the Python source inlined, so the `.py` files are not needed at run time.
 */
export const PYTHON_SOURCES = {
  bootstrap: read("bootstrap"),
  modules: [
    ["shimmy_runner", read("shimmy_runner/__init__")],
    ...MODULES.map((name) => [`shimmy_runner.${name}`, read(`shimmy_runner/${name}`)]),
  ],
};

const evalSources = readdirSync(new URL("../../python/shimmy_eval", import.meta.url))
  .filter((file) => file.endsWith(".py"))
  .map((file) => file.slice(0, -".py".length))
  .sort()
  .map((name) => [name === "__init__" ? "shimmy_eval" : `shimmy_eval.${name}`, read(`shimmy_eval/${name}`)]);

/** The `shimmy_eval` package, which eval_package.py unpacks. It is packed once, when shimmy is bundled. */
export const PACKED_SHIMMY_EVAL = deflateSync(JSON.stringify(Object.fromEntries(evalSources))).toString(
  "base64",
);

/** This script is not one of the modules, so that only `shimmy dev` spends time on it. */
export const PYTHON_FILE_TRACKER = read("file_tracker");
