import { defineCommand } from "../cli/command.ts";
import { readSettings } from "../settings/settings.ts";
import * as types from "../settings/value-types.ts";
import { REQUEST_OPTIONS } from "../tools/request-options.ts";

export const checkCommand = defineCommand({
  name: "check",
  summary: "Test that the function works with shimmy, and explain how to fix any problems.",
  examples: [
    { description: "Check the function in this folder", command: "shimmy check" },
    {
      description: "Check with a request that the function should be able to mark",
      command: "shimmy check --response 6/8 --answer 3/4",
    },
    {
      description: "Check a function that has its own command line, and print JSON for CI",
      command: "shimmy check sample.json --json -- python main.py",
    },
  ],
  positionals: {
    file: {
      description:
        "A JSON or JSON Lines file of sample requests, or - for stdin. By default, the samples come from eval_tests.yaml.",
    },
  },
  options: {
    ...REQUEST_OPTIONS,
    json: { type: types.boolean, default: "false", description: "Print the findings as JSON." },
  },
  // Having this property, even as an empty list, declares that the command runs the evaluation function.
  settingsInHelp: [],
  async run({ args, flags }) {
    const settings = readSettings(flags);
    const { check } = await import("../tools/check/check.ts");
    return check(args, settings);
  },
});
