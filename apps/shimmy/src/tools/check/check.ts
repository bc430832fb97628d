import { readRequest, type ShimmyError, stringify } from "@shimmy/protocol";
import { runUntilStopSignal } from "../../runtime/stop-signals.ts";
import type { Settings } from "../../settings/settings.ts";
import { UsageError } from "../../usage-error.ts";
import { readBodies } from "../invoke/bodies.ts";
import { type LocalRequest, startLocalClient } from "../local-client.ts";
import { bodyFromFlags, openInput } from "../request-input.ts";
import type { RequestArgs } from "../request-options.ts";
import { examineCalls } from "./calls.ts";
import { type Finding, formatFinding } from "./findings.ts";
import { examineSecondWorker, examineStart, examineStop } from "./processes.ts";
import { Witness } from "./witness.ts";

const MADE_UP = { response: "1", answer: "1" };
const LONGEST_STOP_MS = 5000;

/** Tries the function, and prints what its author should know. Resolves to 1 if requests would break. */
export async function check(
  args: RequestArgs & { readonly json: boolean },
  given: Settings,
): Promise<number> {
  const asJson = args.json;
  const sample = await sampleOf(args, given["max-message-size"]);
  const settings = {
    ...given,
    ...{ "min-workers": 1, "max-workers": 1, "worker-max-requests": Number.POSITIVE_INFINITY },
    "worker-stop-timeout": Math.min(given["worker-stop-timeout"] || LONGEST_STOP_MS, LONGEST_STOP_MS),
  };
  const findings: Finding[] = [];
  const report = (finding: Finding) => {
    findings.push(finding);
    if (!asJson) process.stdout.write(formatFinding(finding));
  };
  process.stdout.on("error", () => {});
  const witness = new Witness();
  const caller = await startLocalClient(settings, witness.log);
  const examination = {
    settings,
    caller,
    witness,
    report,
    given: sample?.request,
    sample: sample?.value ?? MADE_UP,
  };

  async function examine(): Promise<number> {
    for (const message of caller.paramsSchema?.warnings ?? [])
      report({ topic: "params schema", level: "warning", message });
    const startMs = await examineStart(examination);
    if (startMs !== undefined) {
      await examineCalls(examination);
      await examineStop(examination);
      // A worker that ignores a ping counts as ready whatever it does, so a second would show nothing.
      if (settings.interface === "rpc" && !witness.find("did not answer a ping"))
        report(await examineSecondWorker(settings, startMs));
    }
    const [faults = 0, warnings] = ["fault", "warning"].map(
      (wanted) => findings.filter(({ level }) => level === wanted).length,
    );
    const hasWorked = findings.some(
      ({ topic, level }) => (topic === "eval" || topic === "chat") && level === "ok",
    );
    const noFault = hasWorked
      ? "Nothing was found that breaks requests."
      : "No evaluation was seen to work: give a sample.";
    const verdict = faults > 0 ? "Requests would fail." : noFault;
    const summary = asJson
      ? JSON.stringify({ passed: faults === 0, findings }, null, 2)
      : `\n${verdict} Faults: ${faults}. Warnings: ${warnings}.`;
    await new Promise((done) => process.stdout.write(`${summary}\n`, done));
    return faults > 0 ? 1 : 0;
  }
  return runUntilStopSignal(examine()).finally(caller.close);
}

/** From the flags, or the first body in the file. */
async function sampleOf(
  args: RequestArgs,
  maxBytes: number,
): Promise<{ request: LocalRequest; value: Record<string, unknown> } | undefined> {
  const { file, charset } = args;
  let body = bodyFromFlags(args);
  if (file !== undefined)
    body = (await readBodies((await openInput(file)).stream, maxBytes).next()).value?.bytes;
  if (!body) return undefined;
  try {
    const { payload } = readRequest("eval", Buffer.from(body), charset);
    return { request: { body, charset }, value: JSON.parse(stringify(payload)) };
  } catch (error) {
    throw new UsageError(`the sample is no request: ${(error as ShimmyError).summary}`);
  }
}
