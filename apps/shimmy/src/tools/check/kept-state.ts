// The step of `shimmy check` that compares a used worker's marks with those of fresh workers.
import { describeDifference, describeMark } from "../clients/repeat.ts";
import { startLocalClient } from "../local-client.ts";
import { type CheckContext, type Sample, specForCheck } from "./context.ts";
import { notChecked } from "./findings.ts";

const TOPIC = "kept state";
/** Each half of the comparison stops after this long, because a fresh worker can take seconds to start. */
const TIME_BUDGET_MS = 20_000;
const MAX_LISTED_SAMPLES = 10;

export type MarksBySample = ReadonlyMap<Sample, string>;

/** Evaluates the samples again, in the worker that has served all the other checks. */
export async function markInUsedWorker({
  settings,
  client,
  sample,
  otherSamples,
}: CheckContext): Promise<MarksBySample> {
  const marks = new Map<Sample, string>();
  if (settings.interface === "file" || settings["worker-max-requests"] === 1) return marks;
  const deadline = performance.now() + TIME_BUDGET_MS;
  for (const each of [sample, ...otherSamples].filter(({ isGenerated }) => !isGenerated)) {
    if (performance.now() > deadline) break;
    marks.set(each, describeMark(await client.send(each.request)));
  }
  return marks;
}

/** Call this after the used worker has stopped, because the function may hold a fixed address. */
export async function checkKeptState(context: CheckContext, usedMarks: MarksBySample): Promise<void> {
  if (usedMarks.size === 0) return;
  const { settings, otherSamples, report } = context;
  const fresh = await startLocalClient(specForCheck(settings, { pool: { maxRequests: 1 } }));
  const deadline = performance.now() + TIME_BUDGET_MS;
  let compared = 0;
  let differing = 0;
  try {
    for (const [{ name, request }, usedMark] of usedMarks) {
      if (performance.now() > deadline) break;
      compared++;
      const difference = describeDifference([usedMark], describeMark(await fresh.send(request)));
      if (difference && ++differing <= MAX_LISTED_SAMPLES)
        report({ topic: TOPIC, level: "warning", message: `${name}: ${difference}` });
    }
  } finally {
    await fresh.close();
  }
  if (differing > MAX_LISTED_SAMPLES)
    report({
      topic: TOPIC,
      level: "warning",
      message: `${differing - MAX_LISTED_SAMPLES} more samples differ`,
    });
  if (compared <= otherSamples.length)
    report(notChecked(TOPIC, `there was time for only ${compared} samples; use shimmy test --repeat 2`));
}
