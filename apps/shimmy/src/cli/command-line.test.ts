import { expect, test, vi } from "vitest";
import { COMMANDS } from "../commands/index.ts";
import { parseCommandLineLazily } from "./command-line.ts";

vi.mock("yargs", () => {
  throw new Error("yargs was loaded");
});

test.each([
  [[], "run"],
  [["serve"], "serve"],
  [["lambda"], "lambda"],
])("%j runs %s without loading yargs", async (args, name) => {
  expect(await parseCommandLineLazily(args, COMMANDS)).toMatchObject({ action: "run", command: { name } });
});

test("a command line with a flag loads yargs", async () => {
  const error = await parseCommandLineLazily(["--port=1"], COMMANDS).catch((thrown) => thrown);
  // Vitest wraps the error from the mock's factory in its own.
  expect(error.cause.message).toBe("yargs was loaded");
});
