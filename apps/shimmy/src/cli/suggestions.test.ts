import { expect, test } from "vitest";
import { suggestName } from "./suggestions.ts";

test.each([
  ["responseUrl", "responseURL"],
  ["FEEDBAK", "feedback"],
  ["mark", undefined],
])("the suggestion for %s is %s", (typed, expected) => {
  expect(suggestName(typed, ["feedback", "responseURL"])).toBe(expected);
});
