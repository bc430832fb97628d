import { expect, test } from "vitest";
import { readCommandLine } from "./command-line.ts";
import { FORMER_TITLES } from "./deprecated.ts";

function select(filter) {
  const command = /^(stress|fuzz):/.exec(filter)?.[1] ?? "run";
  return readCommandLine([command, "profile.json", "--filter", filter]).tests;
}

test.each(Object.entries(FORMER_TITLES))("--filter selects %s by its former title", (current, former) => {
  const selected = select(`${former} [`);
  expect(selected.map(({ group, name }) => `${group}: ${name}`)).toEqual(select(current).map(() => current));
});

test("a former title can be combined with a transport", () => {
  expect(select("stress: a fault costs no other request, and leaves nothing [ws]")).toMatchObject([
    { group: "stress", transport: "ws" },
  ]);
});
