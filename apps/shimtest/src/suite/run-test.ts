import type { Feature } from "../features.ts";
import type { Fixture } from "../harness/fixture.ts";
import { type Failure, withFixture } from "../harness/with-fixture.ts";
import type { Profile } from "../profile.ts";
import type { Transport } from "../transports.ts";

/** The parts of a test's title. */
export interface TestId {
  readonly group: string;
  readonly name: string;
  readonly transport: Transport;
}

/** A test is a scenario (see src/scenarios), a stress run or a fuzz run. Each test uses one transport. */
export interface Test extends TestId {
  /** The test is skipped if the program under test lacks the test's transport or any of these features. */
  readonly requires?: readonly Feature[];
  /** If this machine cannot test a feature that the test needs, returns that feature and the reason. */
  findSkipReason?(): { readonly feature: Feature; readonly reason: string } | undefined;
  /** Throws if the test fails. A long test calls `onStep` after each step to reset the test's timeout. */
  run(fixture: Fixture, onStep: () => void): Promise<void>;
  /** The number of times that `run` calls `onStep`, for the progress display. */
  readonly steps?: number;
}

/** The result of one test for one program. `profile` is the name of that program in the report. */
export type TestResult = TestId & { readonly profile: string } & (
    | { readonly outcome: "pass"; readonly measurements: readonly string[] }
    | ({ readonly outcome: "fail"; readonly measurements: readonly string[] } & Failure)
    | { readonly outcome: "skip"; readonly feature: Feature; readonly reason: string }
  );

/** Returns the title that reports show and `--filter` matches, such as `round trips: 8 B [stdio]`. */
export function titleOf({ group, name, transport }: TestId): string {
  return `${group}: ${name} [${transport}]`;
}

/**
 * Runs one test against the program that a profile describes. The test is skipped if the program lacks the
 * transport or a required feature, or if `test.findSkipReason` returns a reason.
 */
export async function runTest(
  profile: Profile,
  test: Test,
  timeoutMs: number,
  onStep = () => {},
): Promise<TestResult> {
  const { group, name, transport, requires = [] } = test;
  const common = { profile: profile.name, group, name, transport };
  for (const feature of [transport, ...requires]) {
    const reason = profile.skip[feature];
    if (reason !== undefined) return { ...common, outcome: "skip", feature, reason };
  }
  const skipReason = test.findSkipReason?.();
  if (skipReason) return { ...common, outcome: "skip", ...skipReason };
  const { failure, measurements } = await withFixture(
    profile,
    transport,
    timeoutMs,
    (fixture, resetTimeout) =>
      test.run(fixture, () => {
        resetTimeout();
        onStep();
      }),
  );
  return failure
    ? { ...common, outcome: "fail", measurements, ...failure }
    : { ...common, outcome: "pass", measurements };
}
