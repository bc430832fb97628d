import { readFileSync } from "node:fs";

/** In dependency order, because the bootstrap script runs them one after another. */
const MODULES = [
  "channel",
  "errors",
  "results",
  "loader",
  "unit_tests",
  "handler",
  "random_state",
  "libc",
  "fork_server",
  "main",
];

const read = (path: string) => readFileSync(new URL(`../../python/${path}.py`, import.meta.url), "utf8");

/** The Python runner's source code. The single-file bundle replaces this module with its value. */
export const PYTHON_SOURCES = {
  bootstrap: read("bootstrap"),
  modules: [
    ["shimmy_runner", read("shimmy_runner/__init__")],
    ...MODULES.map((name) => [`shimmy_runner.${name}`, read(`shimmy_runner/${name}`)]),
  ],
};
