import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { PAGE_FILE, settingsPage } from "../../scripts/settings-page.ts";
import { helpText } from "./help.ts";
import { COMMANDS, GROUPS, SETTINGS } from "./table.ts";

test("docs/settings.md is current; `pnpm docs:settings` writes it", () => {
  expect(readFileSync(PAGE_FILE, "utf8")).toBe(settingsPage());
});

test("every setting is in one group", () => {
  expect(Object.values(GROUPS).flatMap(Object.keys)).toEqual(Object.keys(SETTINGS));
});

test.each(["variable", "short"])("no two settings share a %s name", (kind) => {
  const names = Object.values(SETTINGS).flatMap((setting) => setting[kind] ?? []);
  expect(names).toEqual([...new Set(names)]);
});

test("--help shows each flag with its whole description, its variable and its default", () => {
  const entries = helpText()
    .split(/\n {2}(?:-\w, )?--/)
    .map((entry) => entry.replace(/\s+/g, " "));
  for (const [flag, { about, variable, fallback, shownFallback }] of Object.entries(SETTINGS)) {
    const entry = entries.find((text) => text.startsWith(`${flag} `));
    expect(entry).toContain(`${about} [${variable}; default: ${shownFallback ?? fallback ?? "none"}]`);
  }
});

test("--help names every command and group, in lines of at most 100 characters", () => {
  const lines = helpText().split("\n");
  expect(lines).toEqual(expect.arrayContaining(Object.keys(GROUPS).map((title) => `${title}:`)));
  for (const command of Object.keys(COMMANDS)) expect(helpText()).toContain(`\n  ${command} `);
  expect(lines.filter((line) => line.length > 100)).toEqual([]);
});
