import type { Feature, Wire } from "../features.ts";
import type { Traits } from "../function/orders.ts";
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

/** Traits for workers that do not begin until the scenario says so. */
export function heldStart(): { traits: () => Promise<Traits>; begin: () => void } {
  let begin = () => {};
  const begun = new Promise<Traits>((resolve) => {
    begin = () => resolve({});
  });
  return { traits: () => begun, begin };
}

/** A group whose scenarios all need one feature. */
export function needing(feature: Feature, scenarios: Scenario[]): Scenario[] {
  return scenarios.map(({ needs = [], ...scenario }) => ({ ...scenario, needs: [feature, ...needs] }));
}
