#!/usr/bin/env node
import { accessSync, closeSync, constants, existsSync, openSync, writeFileSync } from "node:fs";
import { constants as system } from "node:os";
import { dirname, join, sep } from "node:path";
import { runBench } from "./bench/bench.ts";
import { chartOf } from "./bench/chart.ts";
import { formatResults } from "./bench/report.ts";
import { resultsOf } from "./bench/results.ts";
import { HELP, readCommandLine } from "./command-line.ts";
import { endAllTrials } from "./harness/attempt.ts";
import { readProfiles } from "./profile.ts";
import { formatReport, totalsOf } from "./suite/report.ts";
import { runChecks } from "./suite/run-checks.ts";
import { UsageError } from "./usage-error.ts";

const print = (text: string) => new Promise((done) => process.stdout.on("error", done).write(text, done));

async function main(): Promise<number> {
  const job = readCommandLine(process.argv.slice(2));
  if (job === "help") return print(HELP).then(() => 0);
  const profiles = readProfiles(job.profiles);
  const asJson = (value: object) => `${JSON.stringify(value, null, 2)}\n`;
  if ("checks" in job) {
    const verdicts = await runChecks(profiles, job.checks, job.pace);
    const totals = totalsOf(verdicts);
    await print(job.json ? asJson({ totals, verdicts }) : formatReport(verdicts, job.logs));
    return totals.some(({ failed }) => failed > 0) ? 1 : 0;
  }
  if (job.chart !== undefined) checkWritable(job.chart);
  const results = resultsOf(await runBench(profiles, job.plan), job.plan);
  await print(job.json ? asJson(results) : formatResults(results, job.logs));
  if (job.chart !== undefined) writeFileSync(job.chart, chartOf(results));
  return results.problems.some(({ kind }) => kind === "failed") ? 1 : 0;
}

/** Now, and not after a run of many minutes. */
function checkWritable(file: string): void {
  try {
    if (existsSync(file)) closeSync(openSync(file, "r+"));
    else accessSync(join(dirname(file), sep), constants.W_OK);
  } catch (error) {
    throw new UsageError(`--chart is ${JSON.stringify(file)}: ${(error as Error).message}`);
  }
}

for (const signal of ["SIGINT", "SIGTERM"] as const) {
  process.once(signal, () => endAllTrials().finally(() => process.exit(128 + system.signals[signal])));
}

try {
  process.exit(await main());
} catch (error) {
  if (!(error instanceof UsageError)) throw error;
  console.error(`shimtest: ${error.message}`);
  process.exitCode = 2;
}
