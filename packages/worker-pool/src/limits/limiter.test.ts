import { readFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { hasProc } from "../process/proc.ts";
import { Limiter } from "./limiter.ts";

vi.mock("node:fs", { spy: true });

const mapping = (rss, pss) => `Rss:  ${rss} kB\nPss:  ${pss} kB\nSwapPss:  0 kB\n`;

test.skipIf(!hasProc).each([
  ["Pss equals Rss, as on gVisor", { memoryBytes: 2 ** 30 }, mapping(8, 8) + mapping(4, 4), 1],
  ["some memory is shared", { memoryBytes: 2 ** 30 }, mapping(8, 8) + mapping(4, 2), 0],
  ["the fork has exited", { memoryBytes: 2 ** 30 }, "", 0],
  ["there is no memory limit", { processes: 8 }, mapping(8, 8), 0],
])("the number of warnings about the memory of forks, if %s", (_, limits, maps, warnings) => {
  const limiter = new Limiter(limits);
  const warn = vi.fn();
  readFileSync.mockReturnValue(maps);
  for (const pid of [100, 101]) limiter.checkFork(pid, warn);
  readFileSync.mockReset();
  expect(warn).toHaveBeenCalledTimes(warnings);
});
