import * as fc from "fast-check";
import { expect, test } from "vitest";
import { settingsOf, toArgs, usageErrorOf } from "../../test/settings.ts";
import { COMMANDS } from "../commands/index.ts";
import { parseCommandLine } from "./parser.ts";

const EASILY_MISPARSED_ARGS = [
  "-m",
  "--no-sandbox",
  "007",
  "1e3",
  "print(1,2)",
  "",
  " a ",
  "--",
  "--help",
  "-c",
  "serve",
  '"quoted"',
  "a=b",
];
const anyArgument = fc.oneof(fc.constantFrom(...EASILY_MISPARSED_ARGS), fc.string({ unit: "grapheme" }));

test.each([
  ["", "run"],
  ["run", "run"],
  ["-P 1 serve -n 2", "serve"],
  ["--h2c serve", "serve"],
  // Here, "serve" is the value of -c.
  ["-c serve", "run"],
  ["-- serve --help", "run"],
  ["help", "help"],
  ["serve -h", "help"],
  ["-help", "help"],
  ["--port nonsense --help", "help"],
  ["--version", "version"],
  ["-v", "version"],
  // Flags after --version or --help are ignored.
  ["--version --help", "version"],
  ["--help --nonsense", "help"],
  ["--json --response 1 check", "check"],
  ["invoke help", "invoke"],
])("the command line %j selects the command or action %s", (args, expected) => {
  const { command, action } = parseCommandLine(toArgs(args), COMMANDS);
  expect(command?.name ?? action).toBe(expected);
});

test.each([
  "--port 81",
  "--port=81",
  "-P 81",
  "-P81",
  "-P=81",
  "-port 81",
  "-port=81",
  "--P 81",
  "--port 81 serve",
  "serve --port 81",
  "-P 80 serve -P 81",
])("%j sets the port", (args) => {
  expect(settingsOf(args).port).toBe(81);
});

test.each([
  ["--h2c", true],
  ["--h2c=yes", true],
  ["-h2c=1", true],
  ["--h2c --h2c=off", false],
])("%j sets the boolean flag h2c to %s", (args, value) => {
  expect(settingsOf(args).h2c).toBe(value);
});

test("a value may be attached to a short flag, as in -d/app, unless the whole word looks like a long flag", () => {
  expect(settingsOf("-d/app -amain.py -H::1")).toMatchObject({ cwd: "/app", arg: ["main.py"], host: "::1" });
});

test("the short flags mean the same as in the Go shim, which shimmy replaces", () => {
  expect(settingsOf("-k 0123 -c py -a x -d /d -e A=1 -i file -n 3 -t ws -H ::1 -P 1")).toMatchObject({
    "auth-key": "0123",
    command: "py",
    arg: ["x"],
    cwd: "/d",
    env: [["A", "1"]],
    interface: "file",
    "max-workers": 3,
    "rpc-transport": "ws",
    host: "::1",
    port: 1,
  });
});

test.each([
  ["after -a", (args) => args.flatMap((arg) => ["-a", arg])],
  ["after --arg=", (args) => args.map((arg) => `--arg=${arg}`)],
  ["after --", (args) => ["-n4", "serve", "--", "f", ...args]],
])("arguments given %s are passed to the function unchanged", (_, toCommandLine) => {
  // The function's command is always "f". The last row gives it after --, and `settingsOf` defaults to it.
  const property = fc.property(fc.array(anyArgument), (args) => {
    expect(settingsOf(toCommandLine(args))).toMatchObject({ command: "f", arg: args });
  });
  return fc.assert(property, { examples: [[EASILY_MISPARSED_ARGS]] });
});

test.each([
  ["serve -- python main.py", "python", ["main.py"]],
  ["-- python", "python", []],
  ["-c python", "python", ["from-env"]],
  // "f" is the program that `settingsOf` uses by default.
  ["serve --", "f", ["from-env"]],
])("with FUNCTION_ARGS set, %j runs the program %s with the arguments %j", (args, command, arg) => {
  expect(settingsOf(args, { FUNCTION_ARGS: "from-env" })).toMatchObject({ command, arg });
});

test.each([
  ["--max-procs 2", 'unknown flag "--max-procs"; did you mean --max-workers?'],
  ["--auth_key=secret", 'unknown flag "--auth_key"; did you mean --auth-key?'],
  ["-ksecret", "unknown flag that starts with -k; for the API key, write -k KEY"],
  ["--auth-key:secret", "unknown flag that starts with --auth-key; for the API key, write --auth-key KEY"],
  ["-prot 80", 'unknown flag "-prot"; did you mean --port?'],
  ["--max-wrokers 2", 'unknown flag "--max-wrokers"; did you mean --max-workers?'],
  ["invoke --respone 1", 'unknown flag "--respone"; did you mean --response?'],
  ["sevre", 'unknown command "sevre"; did you mean serve?'],
  ["serve --response 1", "--response is only for invoke and check"],
  // A boolean flag takes a value only after "=", so "false" is read as a command.
  ["--h2c false", expect.stringContaining('unknown command "false"')],
  ["-x", 'unknown flag "-x"; see shimmy --help'],
  // `constructor` and `toString` exist on every object, but must not be found as a flag or a command.
  ["--constructor", 'unknown flag "--constructor"; see shimmy --help'],
  ["toString", expect.stringContaining('unknown command "toString"')],
  ["serve --port", "--port needs a value: N"],
  [
    "python main.py",
    expect.stringMatching(/^unknown command "python"; expected one of run, serve.* after --/),
  ],
  ["serve main.pl", expect.stringMatching(/^unexpected argument "main.pl"; .* after --/)],
  ["-c python -- main.py", expect.stringContaining("given twice")],
])("%j is rejected with advice", (args, message) => {
  expect(usageErrorOf(args)).toEqual(message);
});

test("any command line is accepted, or rejected with a one-line message", () => {
  const word = fc.oneof(
    anyArgument,
    fc.constantFrom("-P", "-e", "--h2c", "-n4", "-", "-=", "--a\nb", "a\nb"),
  );
  return fc.assert(
    fc.property(fc.array(word), (args) => {
      expect(String(usageErrorOf(args))).not.toMatch(/[\r\n]/);
    }),
  );
});
