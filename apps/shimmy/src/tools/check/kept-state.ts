// The step of `shimmy check` that compares a used worker's marks with those of fresh workers.
import { describeDifference, describeKeptFeedback } from "../clients/repeat.ts";
import { type LocalReply, startLocalClient } from "../local-client.ts";
import { type CheckContext, type Sample, specForCheck } from "./context.ts";
import { notChecked } from "./findings.ts";

const TOPIC = "kept state";
/** Each half of the comparison stops after this long, because a fresh worker can take seconds to start. */
const TIME_BUDGET_MS = 20_000;
const MAX_LISTED_SAMPLES = 10;

type RepliesBySample = ReadonlyMap<Sample, readonly LocalReply[]>;

/** Evaluates the samples twice more, in the worker that has served all the other checks. */
export async function markInUsedWorker({
  settings,
  client,
  sample,
  otherSamples,
}: CheckContext): Promise<RepliesBySample> {
  const replies = new Map<Sample, LocalReply[]>();
  if (settings.interface === "file" || settings["worker-max-requests"] === 1) return replies;
  const deadline = performance.now() + TIME_BUDGET_MS;
  for (const each of [sample, ...otherSamples].filter(({ isGenerated }) => !isGenerated)) {
    if (performance.now() > deadline) break;
    replies.set(each, [await client.send(each.request), await client.send(each.request)]);
  }
  return replies;
}

/** Call this after the used worker has stopped, because the function may hold a fixed address. */
export async function checkKeptState(context: CheckContext, usedReplies: RepliesBySample): Promise<void> {
  if (usedReplies.size === 0) return;
  const { settings, otherSamples, report } = context;
  const fresh = await startLocalClient(specForCheck(settings, { pool: { maxRequests: 1 } }));
  const deadline = performance.now() + TIME_BUDGET_MS;
  let compared = 0;
  let differing = 0;
  try {
    for (const [{ name, request }, reused] of usedReplies) {
      if (performance.now() > deadline) break;
      compared++;
      const repeats = { reused, fresh: await fresh.send(request) };
      const difference = describeDifference(repeats) ?? describeKeptFeedback(repeats);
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
