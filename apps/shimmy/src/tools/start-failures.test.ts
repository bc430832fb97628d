import { expect, test } from "vitest";
import { withoutRepeatedStartFailures } from "./start-failures.ts";

const output = (line) => ({ type: "output", line });
/** Returns the worker pool's events for one attempt to start the function, which prints `lines` and fails. */
const failedStart = (...lines) => [
  ...lines.map(output),
  { type: "failure", message: "failed" },
  { type: "worker-replaced", cause: "failed_start" },
];
const READY = { type: "worker-ready" };

// Each row has a title, the pool's events, and the lines and failure messages that are shown.
test.each([
  [
    "hides attempts that repeat the previous output, even in another order",
    [...failedStart("a", "b"), ...failedStart("b", "a"), ...failedStart("a", "b")],
    "a b failed",
  ],
  [
    "shows the whole of an attempt that prints a new line",
    [...failedStart("a", "b"), ...failedStart("a", "c", "b")],
    "a b failed a c b failed",
  ],
  [
    "shows the repeated output of an attempt that succeeds",
    [...failedStart("a"), output("a"), READY, output("a")],
    "a failed a a",
  ],
  [
    "hides nothing once the function has started",
    [READY, ...failedStart("a"), ...failedStart("a")],
    "a failed a failed",
  ],
])("withoutRepeatedStartFailures %s", (_, events, expected) => {
  const shown = [];
  const listener = withoutRepeatedStartFailures((event) => {
    const text = event.line ?? event.message;
    if (text !== undefined) shown.push(text);
  });
  for (const event of events) listener(event);
  expect(shown.join(" ")).toBe(expected);
});
