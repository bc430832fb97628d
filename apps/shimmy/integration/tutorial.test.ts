import { symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { BINARY, isMissing, run, temporaryFolder } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import { TUTORIAL, tutorialFolder } from "../test/tutorial.ts";

const withoutTimes = (text) => text.replace(/[\d.]+ s\b/g, "_ s").trim();

test.skipIf(isMissing("python3", "--version"))(
  "each of the tutorial's commands prints what it shows",
  async () => {
    const [cwd, bin] = [tutorialFolder(), temporaryFolder()];
    symlinkSync(BINARY, join(bin, "shimmy"));
    const sessions = [...TUTORIAL.matchAll(/```console\n\$ (.*?[^\\])\n(.*?)```/gs)];
    expect(sessions.length).toBeGreaterThan(2);
    for (const [, command, shown] of sessions) {
      const printed = await run("sh", ["-c", `${command} 2>&1; true`], {
        cwd,
        env: { PATH: bin + delimiter + process.env.PATH },
      });
      // The two streams may come in either order.
      expect(withoutTimes(printed).split("\n").sort()).toEqual(withoutTimes(shown).split("\n").sort());
    }
  },
);
