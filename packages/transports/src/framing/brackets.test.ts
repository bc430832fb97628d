import { expect, test } from "vitest";
import { isOneValue } from "./brackets.ts";

test.each([
  [' {"a":["}"]}\n', true],
  ["[]", true],
  ["{} {}", false],
  ['{"a":1', false],
  ['{"a":"cut short by a line break\n', false],
  ["1", false],
])("isOneValue(%j) is %s", (text, expected) => {
  expect(isOneValue(Buffer.from(text))).toBe(expected);
});
