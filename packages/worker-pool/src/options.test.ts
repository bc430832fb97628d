import { join } from "node:path";
import { root } from "@shimmy/tooling/testing";
import { expect, onTestFinished, test } from "vitest";
import { startPool } from "./index.ts";
import { DEFAULT_OPTIONS } from "./options.ts";

// An evaluation function that replies successfully to every call.
const program = {
  command: process.execPath,
  args: [join(root, "apps/shimmy/test/agreeable-function.mjs")],
  env: {},
};

test("an option that is set to undefined gets its default value", async () => {
  const undefinedOptions = Object.fromEntries(Object.keys(DEFAULT_OPTIONS).map((name) => [name, undefined]));
  const pool = await startPool({ ...undefinedOptions, program });
  onTestFinished(pool.close);
  await pool.started();
  expect(pool.state().workers.idle).toBe(1);
});

test.each([
  ["maxWorkers", 0],
  ["maxWorkers", "2"],
  ["minWorkers", 1.5],
  ["maxQueue", null],
  ["sendTimeout", Number.NaN],
  ["idleTimeout", -1],
  ["transport", "no-such-transport"],
  ["interface", "no-such-interface"],
  // This program is invalid because it lacks `args`. The error message must not reveal the program's `env`.
  ["program", { command: "node", env: { KEY: "secret" } }],
  ["program", undefined],
])("startPool rejects with a TypeError if the option %s is %j", async (name, value) => {
  const error = await startPool({ program, [name]: value }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(TypeError);
  expect(error.message).toContain(`the option ${name} is`);
  expect(error.message).not.toContain("secret");
});
