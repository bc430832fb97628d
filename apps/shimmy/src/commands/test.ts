import { defineCommand } from "../cli/command.ts";
import * as types from "../settings/value-types.ts";
import { CLIENT_OPTIONS, readClientSettings } from "../tools/clients/options.ts";

export const testCommand = defineCommand({
  name: "test",
  summary: "Run the function's tests, and compare each result with the expected one.",
  examples: [
    { description: "Run the tests in eval_tests.yaml", command: "shimmy test" },
    { description: "Write a report for CI", command: "shimmy test --junit report.xml" },
    {
      description: "Run other test files, and start the function with the command after --",
      command: "shimmy test units.yaml signs.yaml -- python main.py",
    },
  ],
  positionals: {
    files: { description: "YAML files of tests. The default is eval_tests.yaml.", variadic: true },
  },
  options: {
    junit: { type: types.text("FILE"), description: "Also write a JUnit XML report to this file." },
    ...CLIENT_OPTIONS,
  },
  // Even an empty list marks this command as one that runs the evaluation function.
  settingsInHelp: [],
  async run({ args, flags }) {
    const settings = readClientSettings(flags, args);
    const { runTests } = await import("../tools/test/run-tests.ts");
    return runTests(args, settings);
  },
});
