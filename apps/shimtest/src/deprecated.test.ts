import { expect, test } from "vitest";
import { readCommandLine } from "./command-line.ts";
import { FORMER_TITLES } from "./deprecated.ts";

/**
 * Returns the tests that `--filter` selects. Stress tests belong to `shimtest stress`, fuzz tests to
 * `shimtest fuzz`, and all others to `shimtest run`.
 */
function select(filter) {
  const command = /^(stress|fuzz):/.exec(filter)?.[1] ?? "run";
  return readCommandLine([command, "profile.json", "--filter", filter]).tests;
}

test.each(Object.entries(FORMER_TITLES))("--filter selects %j by its former title", (current, former) => {
  // A full title has the form `group: name [transport]`. Adding the bracket prevents a match with a longer
  // name that begins in the same way.
  const selected = select(`${former} [`);
  expect(selected).not.toEqual([]);
  // There is one test for each transport, and the former and current titles must select the same tests.
  expect(selected.map(({ group, name }) => `${group}: ${name}`)).toEqual(select(current).map(() => current));
});

test("a former title that is followed by a transport selects only that transport's test", () => {
  expect(select("stress: a fault costs no other request, and leaves nothing [ws]")).toMatchObject([
    { group: "stress", transport: "ws" },
  ]);
});
