/** Returns the median, or NaN if there are no samples. */
export function median(samples: readonly number[]): number {
  const sorted = samples.toSorted((a, b) => a - b);
  // With an even number of samples, rounding the index down and up gives the two middle values.
  const middle = (round: (index: number) => number) => sorted[round((sorted.length - 1) / 2)] ?? Number.NaN;
  return (middle(Math.floor) + middle(Math.ceil)) / 2;
}

/** Runs `task`, and resolves to its duration in milliseconds. */
export async function measureMs(task: () => Promise<unknown>): Promise<number> {
  const startedAt = performance.now();
  await task();
  return performance.now() - startedAt;
}

/** Takes `count` samples one after another, and resolves to their median. */
export async function medianOfRuns(count: number, takeSample: () => Promise<number>): Promise<number> {
  const samples: number[] = [];
  while (samples.length < count) samples.push(await takeSample());
  return median(samples);
}
