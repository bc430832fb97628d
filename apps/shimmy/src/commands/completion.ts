import { defineCommand } from "../cli/command.ts";

export const completionCommand = defineCommand({
  name: "completion",
  summary: "Print a tab completion script for the shell named in SHELL: bash, zsh or fish.",
  examples: [
    { description: "Enable completion in bash", command: "shimmy completion >> ~/.bashrc" },
    { description: "Enable completion in zsh", command: "shimmy completion >> ~/.zshrc" },
    {
      description: "Enable completion in fish",
      command: "shimmy completion > ~/.config/fish/completions/shimmy.fish",
    },
  ],
  async run() {
    const { printCompletionScript } = await import("../cli/completion.ts");
    printCompletionScript();
    return 0;
  },
});
