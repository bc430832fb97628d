#!/usr/bin/env node
// The entry point of shimtest. The command line names profiles: JSON files that each describe one program to
// test or benchmark.
import { accessSync, closeSync, constants, existsSync, openSync, writeFileSync } from "node:fs";
import { constants as osConstants } from "node:os";
import { dirname, join, sep } from "node:path";
import { renderChart } from "./bench/chart.ts";
import { formatResults } from "./bench/report.ts";
import { summariseResults } from "./bench/results.ts";
import { runBenchmarks } from "./bench/run-benchmarks.ts";
import { HELP, readCommandLine } from "./command-line.ts";
import { disposeAllFixtures } from "./harness/with-fixture.ts";
import { readProfiles } from "./profile.ts";
import { formatReport, toJsonReport } from "./suite/report.ts";
import { runTests } from "./suite/run-tests.ts";
import { UsageError } from "./usage-error.ts";

/**
 * Writes to stdout, and resolves once the text is flushed, so that exiting cannot truncate the report. A
 * write error, such as a closed pipe, also resolves the promise.
 */
const print = (text: string) => new Promise((done) => process.stdout.on("error", done).write(text, done));

/** Runs the command, and resolves to the exit status. */
async function main(): Promise<number> {
  const command = readCommandLine(process.argv.slice(2));
  if (command === "help") return print(HELP).then(() => 0);
  const profiles = readProfiles(command.profiles);
  const asJson = (value: object) => `${JSON.stringify(value, null, 2)}\n`;
  if ("tests" in command) {
    const results = await runTests(profiles, command.tests, command.runOptions);
    await print(command.json ? asJson(toJsonReport(results)) : formatReport(results, command.logs));
    return results.some(({ outcome }) => outcome === "fail") ? 1 : 0;
  }
  // A command without tests is `bench`.
  if (command.chart !== undefined) checkWritable(command.chart);
  const results = summariseResults(await runBenchmarks(profiles, command.plan), command.plan);
  await print(command.json ? asJson(results) : formatResults(results, command.logs));
  if (command.chart !== undefined) writeFileSync(command.chart, renderChart(results));
  return results.problems.some(({ kind }) => kind === "failed") ? 1 : 0;
}

/** Checks that the chart file can be written, so that a typo does not waste a long benchmark run. */
function checkWritable(file: string): void {
  try {
    if (existsSync(file)) closeSync(openSync(file, "r+"));
    // The trailing separator makes the check fail if the parent is a file instead of a folder.
    else accessSync(join(dirname(file), sep), constants.W_OK);
  } catch (error) {
    throw new UsageError(`--chart is ${JSON.stringify(file)}: ${(error as Error).message}`, { cause: error });
  }
}

// On either signal, `disposeAllFixtures` kills every program under test and deletes the temporary folders.
// Shells expect the exit status to be 128 plus the signal's number.
for (const signal of ["SIGINT", "SIGTERM"] as const) {
  process.once(signal, () =>
    disposeAllFixtures().finally(() => process.exit(128 + osConstants.signals[signal])),
  );
}

try {
  process.exit(await main());
} catch (error) {
  if (!(error instanceof UsageError)) throw error;
  console.error(`shimtest: ${error.message}`);
  process.exitCode = 2;
}
