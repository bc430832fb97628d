import { expect, test, vi } from "vitest";
import { COMMANDS } from "../commands/index.ts";
import { parseCommandLineLazily } from "./command-line.ts";

// Importing yargs throws, so that the tests can tell whether yargs was loaded.
vi.mock("yargs", () => {
  throw new Error("yargs was loaded");
});

test.each([
  [[], "run"],
  [["serve"], "serve"],
  [["lambda"], "lambda"],
])("the arguments %j select the %s command without loading yargs", async (args, name) => {
  expect(await parseCommandLineLazily(args, COMMANDS)).toMatchObject({ action: "run", command: { name } });
});

test("a command line with a flag loads yargs", async () => {
  const error = await parseCommandLineLazily(["--port=1"], COMMANDS).catch((thrown) => thrown);
  // Vitest throws a new error, whose `cause` is the error that the mock's factory threw.
  expect(error.cause.message).toBe("yargs was loaded");
});
