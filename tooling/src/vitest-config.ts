import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    // Only a guard against hangs: no test measures time.
    testTimeout: 60_000,
    hookTimeout: 300_000,
    setupFiles: [`${import.meta.dirname}/seed-properties.ts`],
    reporters: ["default", "json"],
    outputFile: { json: ".reports/vitest.json" },
  },
});
