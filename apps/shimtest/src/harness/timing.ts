/** Returns the median, or NaN if there are no samples. */
export function median(samples: readonly number[]): number {
  const sorted = samples.toSorted((a, b) => a - b);
  const middleIndex = (sorted.length - 1) / 2;
  // With an odd number of samples, `lower` and `upper` are the same sample.
  const lower = sorted[Math.floor(middleIndex)] ?? Number.NaN;
  const upper = sorted[Math.ceil(middleIndex)] ?? Number.NaN;
  return (lower + upper) / 2;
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
