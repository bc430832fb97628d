import type { Feature, Wire } from "../features.ts";
import type { Trial } from "../harness/trial.ts";

export interface Scenario {
  /** The guarantee. */
  readonly name: string;
  /** It runs once on each. The default is stdio alone. */
  readonly wires?: readonly Wire[];
  readonly needs?: readonly Feature[];
  run(trial: Trial): Promise<void>;
}

/** Long enough for a call on a busy machine, and short enough to wait for. */
export const SHORT_SEND_TIMEOUT = { FUNCTION_WORKER_SEND_TIMEOUT: "2s" };
