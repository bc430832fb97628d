import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { temporaryFolder } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import { loadHandler } from "./load.ts";

function load(source, name) {
  const file = join(temporaryFolder(), "evaluation.mjs");
  writeFileSync(file, source);
  return loadHandler(file, name);
}

const EXPORTS = `
  const named = (name) => async (...args) => ({ is_correct: false, name, args });
  export const evaluationFunction = named("usual"), grade = named("grade");
  export default named("default");`;

test.each([
  [undefined, "usual"],
  ["grade", "grade"],
])("with the name %s, the %s function gets the response, the answer and the params", async (given, name) => {
  const dispatch = await load(EXPORTS, given);
  const result = await dispatch("eval", { answer: "a", params: { p: 1 }, response: "r" });
  expect(result).toEqual({ is_correct: false, name, args: ["r", "a", { p: 1 }] });
});

test("a misspelt name does not fall back to another function", async () => {
  await expect(load(EXPORTS, "grades")).rejects.toThrow("exports no function named grades");
});

test("a handler that offers only chat gives no mark", async () => {
  const dispatch = await load("export const chatFunction = () => true;");
  await expect(dispatch("eval", {})).rejects.toThrow("Method not found");
});
