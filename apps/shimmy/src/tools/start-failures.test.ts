import { expect, test } from "vitest";
import { withoutRepeatedStartFailures } from "./start-failures.ts";

const output = (line) => ({ type: "output", line });
const failedStart = (...lines) => [
  ...lines.map(output),
  { type: "failure", message: "failed" },
  { type: "worker-replaced", cause: "failed_start" },
];
const READY = { type: "worker-ready" };

test.each([
  [
    "the same failure",
    [...failedStart("a", "b"), ...failedStart("b", "a"), ...failedStart("a", "b")],
    "a b failed",
  ],
  ["another failure", [...failedStart("a", "b"), ...failedStart("a", "c", "b")], "a b failed a c b failed"],
  ["a retry that works", [...failedStart("a"), output("a"), READY, output("a")], "a failed a a"],
  ["a function that has started", [READY, ...failedStart("a"), ...failedStart("a")], "a failed a failed"],
])("what is shown for %s", (_, events, expected) => {
  const shown = [];
  events.forEach(withoutRepeatedStartFailures((event) => shown.push(event.line ?? event.message ?? [])));
  expect(shown.flat().join(" ")).toBe(expected);
});
