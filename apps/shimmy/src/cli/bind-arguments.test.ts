import { expect, test } from "vitest";
import * as types from "../settings/value-types.ts";
import { bindArguments } from "./bind-arguments.ts";
import { defineCommand } from "./command.ts";
import { parseCommandLine } from "./parser.ts";

const command = defineCommand({
  name: "example",
  summary: "A command with every kind of argument.",
  examples: [],
  positionals: {
    // `source` is optional. An argument that does not match goes to the next positional, `input`.
    source: { description: "", matches: (argument) => argument.endsWith(".py") },
    input: { description: "", required: true },
    others: { description: "", variadic: true },
  },
  options: {
    output: { short: "o", type: types.text("FILE"), description: "" },
    limit: { type: types.integer(1), default: "5", description: "" },
  },
  run: async () => 0,
});

function argsOf(commandLine) {
  const { positionalArgs, flags } = parseCommandLine(commandLine.split(" "), [command]);
  return bindArguments(command, positionalArgs, flags);
}

test.each([
  ["example a.csv", { input: "a.csv", others: [], limit: 5 }],
  // Positional arguments that look like numbers must stay strings.
  ["example f.py - 007 1e3", { source: "f.py", input: "-", others: ["007", "1e3"], limit: 5 }],
  ["-o out example --limit 2 a.csv", { input: "a.csv", others: [], output: "out", limit: 2 }],
])("the command line %j binds the arguments %j", (commandLine, expected) => {
  expect(argsOf(commandLine)).toEqual(expected);
});

test.each([
  ["example f.py", "missing argument <input>; usage: shimmy example [source] <input> [others...]"],
  ["example a.csv --limit 0", '--limit is "0"; expected a whole number, 1 or more'],
])("%j is a usage error", (commandLine, message) => {
  expect(() => argsOf(commandLine)).toThrow(message);
});
