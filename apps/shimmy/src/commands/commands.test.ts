import { isMissing, run } from "@shimmy/tooling/testing";
import { describe, expect, test } from "vitest";
import { BUNDLE } from "../../test/serve.ts";
import { usageErrorOf } from "../../test/settings.ts";
import { helpText } from "../cli/help.ts";
import { INFO_OPTIONS } from "../cli/yargs.ts";
import { settingsReference } from "../settings/reference.ts";
import { SETTINGS } from "../settings/table.ts";
import { COMMANDS } from "./index.ts";

// yargs chooses the shell for the completion script from SHELL and ZSH_NAME.
const shimmy = (...args) =>
  run(process.execPath, [BUNDLE, ...args], { env: { SHELL: "bash", ZSH_NAME: "" } });

// A flag may come before the command's name, so the parser must read the flag without knowing the command.
test("flags that share a long or short name agree on both names, and on whether they take a value", () => {
  const options = [SETTINGS, INFO_OPTIONS, ...COMMANDS.map(({ options = {} }) => options)].flatMap(
    Object.entries,
  );
  for (const [name, { short, type }] of options) {
    for (const [otherName, other] of options) {
      if (name !== otherName && !(short && short === other.short)) continue;
      // Only a flag that takes a value has a placeholder.
      expect([otherName, other.short, !other.type.placeholder]).toEqual([name, short, !type.placeholder]);
    }
  }
});

describe.each(COMMANDS)(
  "the command $name",
  ({ name, summary, examples, options = {}, settingsInHelp = [] }) => {
    test("has a short help text of at most 100 columns, with its summary, flags and examples", async () => {
      const help = await helpText(name, COMMANDS);
      const flags = [...Object.keys(options), ...settingsInHelp].map((flag) => `--${flag}`);
      for (const text of [summary, ...flags, ...examples.map(({ command }) => command)])
        expect(help).toContain(text);
      // A command with many flags gets one line for each.
      expect(help.split("\n").length).toBeLessThanOrEqual(Math.max(36, 24 + flags.length));
      expect(help.split("\n").filter((line) => line.length > 100)).toEqual([]);
    });

    test("has examples that are valid command lines", () => {
      expect(examples.length).toBeGreaterThan(0);
      for (const { command } of examples) {
        // Take the words between `shimmy` and any redirection.
        const [, args] = /\bshimmy\b([^>]*)/.exec(command);
        // `usageErrorOf` returns `{ accepted }` if there is no error.
        expect(usageErrorOf(args)).toHaveProperty("accepted");
      }
    });
  },
);

describe("the built shimmy.js", () => {
  test("--help lists every command, and says how to list the settings", async () => {
    const help = await shimmy("--help");
    for (const { name } of COMMANDS) expect(help).toContain(`\n  shimmy ${name} `);
    expect(help).toContain("shimmy help settings");
    expect(await shimmy("help", "settings")).toBe(`${settingsReference()}\n`);
  });

  test.each(["serve --help", "-h serve", "help serve"])("%j prints the help for serve", async (args) => {
    expect(await shimmy(...args.split(" "))).toBe(`${await helpText("serve", COMMANDS)}\n`);
  });

  // The completion script needs awk, and the `mapfile` built-in of bash 4 or later.
  test.skipIf(isMissing("bash", "-c", "type mapfile awk")).each([
    ["se", "serve"],
    ["serve --max-w", "--max-workers"],
    ["check --js", "--json"],
    ["serve --js", ""],
    ["serve --rpc-transport i", "ipc"],
    ["serve -- python --max-w", ""],
  ])("bash completes %j with %j", async (typed, expected) => {
    // This does what bash does on Tab: it sets COMP_WORDS and COMP_CWORD, calls the completion function, and
    // reads the candidates from COMPREPLY.
    const script = `${await shimmy("completion")}
      shimmy() { "$NODE" "$BUNDLE" "$@"; }
      COMP_WORDS=(shimmy ${typed}); COMP_CWORD=${typed.split(" ").length}
      _shimmy_yargs_completions; printf %s "\${COMPREPLY[*]}"`;
    const env = { NODE: process.execPath, BUNDLE, SHELL: "bash", ZSH_NAME: "" };
    expect(await run("bash", ["-c", script], { env })).toBe(expected);
  });
});
