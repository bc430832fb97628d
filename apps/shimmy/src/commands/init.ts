import { defineCommand } from "../cli/command.ts";
import * as types from "../settings/value-types.ts";

export const initCommand = defineCommand({
  name: "init",
  summary: "Create a small working function, with tests and a Dockerfile.",
  examples: [
    { description: "Create a Python function in this folder", command: "shimmy init" },
    {
      description: "Create a TypeScript function in a new folder",
      command: "shimmy init my-function --language typescript",
    },
    { description: "Create a function that marks programs", command: "shimmy init --example programming" },
  ],
  positionals: { dir: { description: "The folder to write to. The default is the current one." } },
  options: {
    language: {
      type: types.choice(["python", "typescript"]),
      default: "python",
      description: "The function's language. The default is python.",
    },
    example: {
      type: types.choice(["numbers", "programming"]),
      default: "numbers",
      description: "What the function marks: numbers and fractions (the default), or Python and C programs.",
    },
  },
  async run({ args }) {
    const { init } = await import("../tools/init/init.ts");
    return init(args.dir ?? ".", args.language, args.example);
  },
});
