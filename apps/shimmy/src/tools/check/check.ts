import { printLine } from "../../cli/print.ts";
import { describeLoops } from "../../runtime/params-schema.ts";
import { runUntilStopSignal } from "../../runtime/stop-signals.ts";
import type { Settings } from "../../settings/settings.ts";
import { startLocalClient } from "../local-client.ts";
import type { RequestArgs } from "../request-options.ts";
import { checkCalls } from "./calls.ts";
import { type CheckContext, specForCheck } from "./context.ts";
import { EventRecorder } from "./event-recorder.ts";
import { type Finding, formatFinding, notChecked } from "./findings.ts";
import { checkForking } from "./forking.ts";
import { checkKeptState, markInUsedWorker } from "./kept-state.ts";
import { checkSecondWorker, checkStart, checkStop } from "./processes.ts";
import { checkPrograms } from "./programs.ts";
import { readSamples } from "./samples.ts";

/**
 * Runs `shimmy check`, which tests the evaluation function and prints the findings. Resolves to the exit
 * status, which is 1 if any finding is a fault. A fault is a problem that would make requests fail.
 */
export async function check(
  args: RequestArgs & { readonly json: boolean },
  settings: Settings,
): Promise<number> {
  const findings: Finding[] = [];
  const report = (finding: Finding) => {
    findings.push(finding);
    if (!args.json) process.stdout.write(formatFinding(finding));
  };
  // The checks continue if stdout is closed, because the exit status is still useful.
  process.stdout.on("error", () => {});
  const [sample, ...otherSamples] = await readSamples(args, settings, (message) =>
    report({ topic: "samples", level: "warning", message }),
  );
  const events = new EventRecorder();
  const client = await startLocalClient(specForCheck(settings), { onEvent: (event) => events.record(event) });

  async function checkAndSummarize(): Promise<number> {
    const hasFaults = () => findings.some(({ level }) => level === "fault");
    await runChecks({ settings, client, events, sample, otherSamples, report, hasFaults });
    const passed = !hasFaults();
    await printLine(
      process.stdout,
      args.json ? JSON.stringify({ passed, findings }, null, 2) : summarize(findings),
    );
    return passed ? 0 : 1;
  }
  return runUntilStopSignal(checkAndSummarize()).finally(client.close);
}

async function runChecks(context: CheckContext): Promise<void> {
  const { settings, client, events, report } = context;
  const { paramsSchema } = client.host.current;
  for (const message of paramsSchema?.warnings ?? [])
    report({ topic: "params schema", level: "warning", message });
  for (const message of describeLoops(paramsSchema))
    report({ topic: "params schema", level: "fault", message });
  const startupDurationMs = await checkStart(context);
  // If the worker did not start, nothing else can be checked.
  if (startupDurationMs === undefined) return;
  await checkCalls(context);
  await checkPrograms(context);
  const noTests = events.all("notice").find(({ code }) => code === "NO_TESTS");
  if (noTests) report({ topic: "tests", level: "note", message: noTests.message });
  // shimmy pings a new stdio worker to find out when the worker is ready. If no reply comes, shimmy assumes
  // that the worker is ready. So if the function ignores pings, even a second worker that hung would pass.
  const ignoresPings = events.all("worker-ready").some(({ ignoredPing }) => ignoredPing);
  // After a fault, further calls could each time out.
  const usedReplies = ignoresPings || context.hasFaults() ? new Map() : await markInUsedWorker(context);
  await checkStop(context);
  await checkKeptState(context, usedReplies);
  await checkForking(context);
  if (ignoresPings) report(notChecked("second worker", "the function does not answer pings"));
  else if (settings.interface === "rpc") report(await checkSecondWorker(settings, startupDurationMs));
}

function summarize(findings: readonly Finding[]): string {
  const count = (level: Finding["level"]) => findings.filter((finding) => finding.level === level).length;
  const hasSuccessfulCall = findings.some(
    ({ topic, level }) => (topic === "eval" || topic === "chat") && level === "ok",
  );
  let verdict = "Nothing was found that breaks requests.";
  if (count("fault") > 0) verdict = "Requests would fail.";
  else if (!hasSuccessfulCall)
    verdict = "No evaluation succeeded. Provide a sample that the function can mark.";
  return `\n${verdict} Faults: ${count("fault")}. Warnings: ${count("warning")}.`;
}
