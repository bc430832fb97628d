import type { Wire } from "../features.ts";
import type { Profile } from "../profile.ts";
import { Trial } from "./trial.ts";

export interface Failure {
  readonly message: string;
  /** The last lines of the program's log. */
  readonly log: string;
}

const LOG_LINES = 12;
const underWay = new Set<Trial>();
let interrupted = false;

/** Runs `body` in a trial of its own, and leaves nothing behind. `body` may restart the time limit. */
export async function attempt(
  profile: Profile,
  wire: Wire,
  limitMs: number,
  body: (trial: Trial, madeProgress: () => void) => Promise<void>,
): Promise<{ failure?: Failure; figures: string[] }> {
  // The process is about to exit, and would leave a new trial behind.
  if (interrupted) await new Promise(() => {});
  const trial = await Trial.begin(profile, wire);
  underWay.add(trial);
  let timer: NodeJS.Timeout | undefined;
  const outOfTime = new Promise<never>((_, reject) => {
    const awaited = () => trial.changes.awaited.join(", and for ") || "the program";
    timer = setTimeout(() => reject(new Error(`gave up waiting for ${awaited()}`)), limitMs);
  });
  try {
    await Promise.race([body(trial, () => timer?.refresh()), outOfTime]);
    return { figures: trial.figures };
  } catch (error) {
    const lines = trial.log.trimEnd().split("\n").slice(-LOG_LINES);
    const log = lines.map((line) => line.slice(0, 300)).join("\n");
    return { failure: { message: (error as Error).message, log }, figures: trial.figures };
  } finally {
    clearTimeout(timer);
    timer = undefined;
    await trial.end();
    underWay.delete(trial);
  }
}

/** For an interrupted run. */
export function endAllTrials(): Promise<unknown> {
  interrupted = true;
  return Promise.all([...underWay].map((trial) => trial.end()));
}
