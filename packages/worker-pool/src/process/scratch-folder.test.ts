import { mkdirSync, readdirSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { temporaryFolder } from "@shimmy/tooling/testing";
import { afterEach, describe, expect, test, vi } from "vitest";
import { removeScratchFolder, removeScratchFolders, scratchVariable } from "./scratch-folder.ts";

afterEach(() => void vi.unstubAllEnvs());

function useTemporaryFolder() {
  const folder = temporaryFolder();
  vi.stubEnv("TMPDIR", folder);
  return { folder, prefix: scratchVariable().SHIMMY_SCRATCH_PREFIX };
}

describe.runIf(process.platform === "linux")("a scratch folder", () => {
  test("is removed even if it is nested more deeply than a path can express", async () => {
    const { folder, prefix } = useTemporaryFolder();
    const [scratch, outer] = [`${prefix}a`, join(folder, "outer")];
    mkdirSync(scratch);
    for (let depth = 0; depth < 30; depth++) {
      mkdirSync(outer);
      renameSync(scratch, join(outer, "x".repeat(200)));
      renameSync(outer, scratch);
    }
    await removeScratchFolder("a");
    expect(readdirSync(folder)).toEqual([]);
  });

  test("is removed without following a link, and without touching another shimmy's", async () => {
    const { folder, prefix } = useTemporaryFolder();
    mkdirSync(`${prefix}other-1`);
    writeFileSync(`${prefix}other-1/file`, "");
    symlinkSync(`${prefix}other-1`, `${prefix}mine-1`);
    mkdirSync(`${prefix}mine-2`);
    await removeScratchFolders("mine");
    expect([readdirSync(folder), readdirSync(`${prefix}other-1`)]).toEqual([
      ["shimmy-scratch-other-1"],
      ["file"],
    ]);
  });
});
