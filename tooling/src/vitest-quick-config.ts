// Configures `pnpm test:quick` and `pnpm coverage`, which run the tests of several packages in one Vitest.
import { readdirSync, readFileSync } from "node:fs";
import { defineConfig } from "vitest/config";
import base from "./vitest-config.ts";
import { packageFolders, root } from "./workspace.ts";

// shimtest and the tooling are tested by running them, which is slow.
const folders = packageFolders().filter((folder) => !["apps/shimtest", "tooling"].includes(folder));
const testFiles = folders.flatMap((folder) =>
  readdirSync(`${root}/${folder}/src`, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".test.ts") && !name.endsWith("properties.test.ts"))
    .map((name) => `${folder}/src/${name.replaceAll("\\", "/")}`),
);

// Test files share processes, which saves most of the importing, unless their mocks could affect each other.
const usesMocks = (file: string) => /\bvi\./.test(readFileSync(`${root}/${file}`, "utf8"));
const projects = [false, true].map((isolate) => ({
  extends: true as const,
  test: {
    name: isolate ? "isolated" : "shared",
    isolate,
    include: testFiles.filter((file) => usesMocks(file) === isolate),
  },
}));

export default defineConfig({
  root,
  test: {
    ...base.test,
    projects,
    env: { QUICK_TESTS: "1" },
    maxWorkers: "100%",
    fsModuleCache: true,
    coverage: {
      include: folders.map((folder) => `${folder}/src/**/*.ts`),
      reportsDirectory: ".reports/coverage",
      reportOnFailure: true,
    },
  },
});
