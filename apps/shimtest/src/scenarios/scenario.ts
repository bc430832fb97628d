import type { Feature } from "../features.ts";
import type { Fixture } from "../harness/fixture.ts";
import type { WorkerBehaviour } from "../test-function/behaviour.ts";
import type { Transport } from "../transports.ts";

/**
 * A check of one behaviour of the program under test. The scenario runs as a separate test on each of its
 * transports.
 *
 * @example
 * const scenario: Scenario = {
 *   name: "an equal response is correct",
 *   async run(fixture) {
 *     await fixture.start();
 *     expectResult(await fixture.client.evaluate("x", "x"), { is_correct: true });
 *   },
 * };
 */
export interface Scenario {
  /**
   * Says what is done and what the program must do. Users select scenarios by name with `--filter`, so when
   * you change a released name, add the old name to src/deprecated.ts.
   */
  readonly name: string;
  /** The transports to run on. The default is `stdio` only. */
  readonly transports?: readonly Transport[];
  /** The scenario is skipped for a program that lacks any of these features. */
  readonly requires?: readonly Feature[];
  /** Throws if the program misbehaves. */
  run(fixture: Fixture): Promise<void>;
}

/**
 * A short time limit on each call, for scenarios that wait for a call to time out. The limit still allows a
 * normal call on a busy machine.
 */
export const SHORT_SEND_TIMEOUT = { FUNCTION_WORKER_SEND_TIMEOUT: "2s" };

/** The settings for a pool that always has `workers` workers. */
export const fixedPool = (workers: number) => ({
  FUNCTION_MIN_PROCS: String(workers),
  FUNCTION_MAX_PROCS: String(workers),
});

/**
 * Returns a launch option, `behaviour`, that keeps workers from becoming ready until the scenario calls
 * `resume`.
 */
export function pausedStart(): { behaviour: () => Promise<WorkerBehaviour>; resume: () => void } {
  let resume = () => {};
  const resumed = new Promise<WorkerBehaviour>((resolve) => {
    resume = () => resolve({});
  });
  return { behaviour: () => resumed, resume };
}

/** Adds `feature` to the requirements of every scenario in a list. */
export function allRequire(feature: Feature, scenarios: Scenario[]): Scenario[] {
  return scenarios.map(({ requires = [], ...scenario }) => ({
    ...scenario,
    requires: [feature, ...requires],
  }));
}

/** The exit status for a setting whose value is not valid. */
export const EXIT_INVALID_SETTING = 2;
/** The exit status for any other failure to start. */
export const EXIT_START_FAILURE = 1;
