import { defineCommand } from "../cli/command.ts";
import { MARK_OPTIONS } from "../tools/mark/options.ts";

export const markCommand = defineCommand({
  name: "mark",
  summary: "Mark a class's responses from a spreadsheet, and show which marks have changed.",
  examples: [
    {
      description: "Mark every question of a paper, and add up each student's points",
      command: "shimmy mark class.xlsx --questions paper.yaml -o marks.xlsx --report marks.html",
    },
    {
      description: "Mark a single question, whose responses are in the column called response",
      command: "shimmy mark class.xlsx --answer 3/4 -o marks.csv",
    },
    {
      description: "After editing the function, mark an earlier output file to see whose marks change",
      command: "shimmy mark marks.xlsx -o new-marks.xlsx",
    },
  ],
  positionals: {
    file: {
      description: "A CSV, TSV, .xlsx or JSON file, a folder or zip file of submissions, or - for stdin.",
      required: true,
    },
  },
  options: MARK_OPTIONS,
  settingsInHelp: ["max-workers"],
  async run({ args, flags }) {
    const { mark } = await import("../tools/mark/mark.ts");
    return mark(args, flags);
  },
});
