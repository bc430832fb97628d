/**
 * Calls `task` for each index from 0 to `count - 1`, with at most `concurrency` calls running at once. After
 * a failure, no more are started.
 */
export async function runInParallel(
  concurrency: number,
  count: number,
  task: (index: number) => Promise<void>,
) {
  let next = 0;
  const runTasks = async () => {
    try {
      while (next < count) await task(next++);
    } finally {
      next = count;
    }
  };
  await Promise.all(Array.from({ length: concurrency }, runTasks));
}
