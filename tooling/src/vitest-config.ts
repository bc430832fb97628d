import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    // These timeouts only catch hangs. No test asserts how long something takes.
    testTimeout: 60_000,
    hookTimeout: 300_000,
    setupFiles: [`${import.meta.dirname}/seed-properties.ts`],
    reporters: ["default", "json"],
    // tooling/src/test.ts reads each package's report to print the totals.
    outputFile: { json: ".reports/vitest.json" },
  },
});
