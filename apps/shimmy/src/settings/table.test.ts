import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { PAGE_FILE, renderSettingsPage } from "../../scripts/settings-page.ts";
import { settingsReference } from "./reference.ts";
import { SETTING_GROUPS, SETTINGS } from "./table.ts";

test("docs/settings.md is up to date; run `pnpm docs:settings` if it is not", () => {
  expect(readFileSync(PAGE_FILE, "utf8")).toBe(renderSettingsPage());
});

test("every setting is in exactly one group", () => {
  expect(Object.values(SETTING_GROUPS).flatMap(Object.keys)).toEqual(Object.keys(SETTINGS));
});

test.each(["envVar", "short"])("no two settings have the same %s", (property) => {
  const names = Object.values(SETTINGS).flatMap((setting) => setting[property] ?? []);
  expect(names.length).toBeGreaterThan(0);
  expect(names).toEqual([...new Set(names)]);
});

test("`shimmy help settings` shows each flag with its whole description, its variable and its default", () => {
  // Each entry starts on a line such as "  -P, --port N". Collapsing white space undoes the line wrapping.
  const entries = settingsReference()
    .split(/\n {2}(?:-\w, )?--/)
    .map((entry) => entry.replace(/\s+/g, " "));
  for (const [flag, setting] of Object.entries(SETTINGS)) {
    const entry = entries.find((text) => text.startsWith(`${flag} `));
    const defaultText = setting.defaultDescription ?? setting.default ?? "none";
    expect(entry).toContain(`${setting.description} [${setting.envVar}; default: ${defaultText}]`);
  }
});

test("`shimmy help settings` names every group, in lines of at most 100 characters", () => {
  const lines = settingsReference().split("\n");
  expect(lines).toEqual(expect.arrayContaining(Object.keys(SETTING_GROUPS).map((title) => `${title}:`)));
  expect(lines.filter((line) => line.length > 100)).toEqual([]);
});
