import { expect, test, vi } from "vitest";
import { newCallId } from "./call-id.ts";

// Processes that are restored from one snapshot, as with Lambda SnapStart, all get the same values from Node's
// random generator. This mock simulates that by always returning `min`. On Linux, `newCallId` must avoid the
// problem by reading random bytes from the kernel.
vi.mock("node:crypto", () => ({ randomInt: (min) => min }));

test.runIf(process.platform === "linux")("call ids do not depend on Node's random generator", async () => {
  const idsOfRestoredProcess = async () => {
    // A fresh copy of the module stands in for a process that has just been restored.
    vi.resetModules();
    return Array.from({ length: 4 }, (await import("./call-id.ts")).newCallId);
  };
  expect(await idsOfRestoredProcess()).not.toEqual(await idsOfRestoredProcess());
});

test("a call id has ten digits and fits a signed 32-bit integer", () => {
  const ids = Array.from({ length: 10_000 }, newCallId);
  expect(ids.filter((id) => !(Number.isInteger(id) && id >= 1e9 && id < 2 ** 31))).toEqual([]);
});
