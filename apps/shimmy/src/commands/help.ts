import { defineCommand } from "../cli/command.ts";
import { printLine } from "../cli/print.ts";

export const helpCommand = defineCommand({
  name: "help",
  summary: "Show the help for a command, or list every setting.",
  examples: [
    { description: "Show the options and examples for serve", command: "shimmy help serve" },
    {
      description: "List every setting, with its environment variable and default",
      command: "shimmy help settings",
    },
  ],
  positionals: { topic: { description: 'The name of a command, or the word "settings".', variadic: true } },
  async run({ args, commands }) {
    const { helpText } = await import("../cli/help.ts");
    await printLine(process.stdout, await helpText(args.topic[0], commands));
    return 0;
  },
});
