#!/usr/bin/env node
import { constants } from "node:os";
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
  const verdicts = await runChecks(readProfiles(job.profiles), job.checks, job.pace);
  const totals = totalsOf(verdicts);
  await print(
    job.json ? `${JSON.stringify({ totals, verdicts }, null, 2)}\n` : formatReport(verdicts, job.logs),
  );
  return totals.some(({ failed }) => failed > 0) ? 1 : 0;
}

for (const signal of ["SIGINT", "SIGTERM"] as const) {
  process.once(signal, () => endAllTrials().finally(() => process.exit(128 + constants.signals[signal])));
}

try {
  process.exit(await main());
} catch (error) {
  if (!(error instanceof UsageError)) throw error;
  console.error(`shimtest: ${error.message}`);
  process.exitCode = 2;
}
