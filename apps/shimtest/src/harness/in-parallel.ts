/** Runs a task for each index in order, so many at a time. After a failure no further one starts. */
export async function inParallel(width: number, count: number, task: (index: number) => Promise<void>) {
  let next = 0;
  const lane = async () => {
    try {
      while (next < count) await task(next++);
    } finally {
      next = count;
    }
  };
  await Promise.all(Array.from({ length: width }, lane));
}
