import { defineCommand } from "../cli/command.ts";
import { readSettings } from "../settings/settings.ts";
import { REQUEST_OPTIONS } from "../tools/request-options.ts";

const METHODS = ["eval", "preview", "healthcheck"];

export const invokeCommand = defineCommand({
  name: "invoke",
  summary: "Call the evaluation function without a server, and print each result as a line of JSON.",
  examples: [
    {
      description: "Mark one student's response against the teacher's answer",
      command: "shimmy invoke --response 6/8 --answer 3/4",
    },
    {
      description: "Show how a response is interpreted, without marking it",
      command: "shimmy invoke preview --response 6/8",
    },
    {
      description: "Mark a JSON Lines file of requests, and start the function with the command after --",
      command: "shimmy invoke class.jsonl -- python main.py > results.jsonl",
    },
  ],
  positionals: {
    method: {
      description: "eval (the default), preview or healthcheck.",
      matches: (argument: string) => METHODS.includes(argument),
    },
    file: {
      description:
        'A file with one request as JSON, or several as JSON Lines. To read stdin, omit it or give "-".',
    },
  },
  options: REQUEST_OPTIONS,
  settingsInHelp: ["max-workers"],
  async run({ args, flags }) {
    const settings = readSettings(flags);
    // The import is dynamic so that other commands do not pay for loading this module.
    const { invoke } = await import("../tools/invoke/invoke.ts");
    return invoke(args.method ?? "eval", args, settings);
  },
});
