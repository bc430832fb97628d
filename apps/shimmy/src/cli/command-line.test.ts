import { expect, test, vi } from "vitest";
import { COMMANDS } from "../commands/index.ts";
import { readCommandLine } from "./command-line.ts";

vi.mock("yargs", () => {
  throw new Error("yargs was loaded");
});

test.each([
  [[], "run"],
  [["serve"], "serve"],
  [["lambda"], "lambda"],
])("%j runs %s without loading yargs", async (args, name) => {
  expect(await readCommandLine(args, COMMANDS)).toMatchObject({ action: "run", command: { name } });
});

test("a command line with a flag loads yargs", async () => {
  const error = await readCommandLine(["--port=1"], COMMANDS).catch((thrown) => thrown);
  expect(error.cause.message).toBe("yargs was loaded");
});
