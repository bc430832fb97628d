import { runInParallel } from "../harness/run-in-parallel.ts";
import type { Profile } from "../profile.ts";
import { Progress } from "./progress.ts";
import { runTest, type Test, type TestResult, titleOf } from "./run-test.ts";

export interface RunOptions {
  /** The number of tests that run at once. */
  readonly jobs: number;
  readonly timeoutMs: number;
}

/**
 * Runs every test against every profile (a program under test), with progress on stderr. The results are in
 * the order of `tests`.
 */
export async function runTests(
  profiles: Profile[],
  tests: readonly Test[],
  runOptions: RunOptions,
): Promise<TestResult[]> {
  const runs = tests.flatMap((test) => profiles.map((profile) => ({ test, profile })));
  const progress = new Progress(process.stderr, runs.length);
  const results: TestResult[] = [];
  await runInParallel(runOptions.jobs, runs.length, async (index) => {
    const { test, profile } = runs[index] as (typeof runs)[number];
    // A long test, such as a fuzz test, reports each request that it completes as one step.
    let stepsDone = 0;
    const result = await runTest(profile, test, runOptions.timeoutMs, () =>
      progress.showStepsDone(test, ++stepsDone),
    );
    results[index] = result;
    progress.countFinished(`${result.outcome} ${result.profile}: ${titleOf(result)}`);
  });
  progress.clear();
  return results;
}
