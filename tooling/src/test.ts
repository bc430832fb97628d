// Runs a script, `test` or `test:integration`, in every package that has it, and then prints the totals.
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { turbo } from "./turbo.ts";
import { packageFolders, readManifest, root } from "./workspace.ts";

/** The part of Vitest's JSON report that is used here. A pending test is a skipped one. */
interface Report {
  readonly success: boolean;
  readonly numPassedTests: number;
  readonly numFailedTests: number;
  readonly numPendingTests: number;
}

const task = process.argv[2] ?? "test";
const reportFiles = packageFolders()
  .filter((folder) => readManifest(folder).scripts?.[task])
  .map((folder) => join(root, folder, ".reports/vitest.json"));

for (const file of reportFiles) rmSync(file, { force: true });
const buildPassed = turbo(["run", "build"]) === 0;
// Packages are tested one at a time, because each package's tests already use every core.
const testsPassed =
  buildPassed && turbo(["run", task, "--only", "--concurrency=1", "--continue=always"]) === 0;

const totals = { passed: 0, failed: 0, skipped: 0 };
for (const file of reportFiles) {
  const report: Report | undefined = existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : undefined;
  totals.passed += report?.numPassedTests ?? 0;
  totals.skipped += report?.numPendingTests ?? 0;
  // A package can fail with no failing test: it did not build, or a file did not load.
  totals.failed += report?.success ? 0 : report?.numFailedTests || 1;
}
if (!testsPassed) totals.failed ||= 1;

if (totals.skipped > 0) console.log(`${totals.skipped} skipped`);
console.log(`${totals.passed} passed, ${totals.failed} failed`);
process.exitCode = totals.failed > 0 ? 1 : 0;
