import { expect, test } from "vitest";
import { readCommandLine } from "./command-line.ts";
import { FORMER_TITLES } from "./deprecated.ts";

/** Returns the tests that `--filter` selects. Stress and fuzz tests belong to the commands of those names. */
function select(filter) {
  const command = /^(stress|fuzz):/.exec(filter)?.[1] ?? "run";
  return readCommandLine([command, "profile.json", "--filter", filter]).tests;
}

test.each(Object.entries(FORMER_TITLES))("--filter selects %j by its former title", (current, former) => {
  // The bracket starts the title's transport, so a longer title that begins with `former` cannot match.
  const selected = select(`${former} [`);
  // There is one test for each transport, and both titles must select the same ones.
  expect(selected.map(({ group, name }) => `${group}: ${name}`)).toEqual(select(current).map(() => current));
});

test("a former title that is followed by a transport selects only that transport's test", () => {
  expect(select("stress: a fault costs no other request, and leaves nothing [ws]")).toMatchObject([
    { group: "stress", transport: "ws" },
  ]);
});
