/** NaN for no samples. */
export function median(samples: readonly number[]): number {
  const sorted = samples.toSorted((a, b) => a - b);
  const at = (round: (index: number) => number) => sorted[round((sorted.length - 1) / 2)] ?? Number.NaN;
  return (at(Math.floor) + at(Math.ceil)) / 2;
}

/** How many milliseconds it took. */
export async function timed(work: () => Promise<unknown>): Promise<number> {
  const begunAt = performance.now();
  await work();
  return performance.now() - begunAt;
}

export async function medianOf(count: number, take: () => Promise<number>): Promise<number> {
  const samples: number[] = [];
  while (samples.length < count) samples.push(await take());
  return median(samples);
}
