import { defineCommand } from "../cli/command.ts";
import { readSettings } from "../settings/settings.ts";
import { MARK_OPTIONS } from "../tools/mark/options.ts";

export const markCommand = defineCommand({
  name: "mark",
  summary: "Mark a class's responses from a spreadsheet, and show which marks have changed.",
  examples: [
    {
      description: "Mark a file that has a response column and an answer column",
      command: "shimmy mark class.csv -o marks.xlsx",
    },
    {
      description: "Mark every row against the same answer",
      command: "shimmy mark class.xlsx --answer 3/4 -o marks.csv",
    },
    {
      description: "After editing the function, mark an earlier output file to see whose marks change",
      command: "shimmy mark marks.xlsx -o new-marks.xlsx",
    },
  ],
  positionals: {
    file: { description: "A CSV, TSV, .xlsx, JSON Lines or JSON file, or - for stdin.", required: true },
  },
  options: MARK_OPTIONS,
  settingsInHelp: ["max-workers"],
  async run({ args, flags }) {
    const settings = readSettings(flags);
    const { mark } = await import("../tools/mark/mark.ts");
    return mark(args, settings, flags);
  },
});
