/**
 * Calls `task` for each index from 0 to `count - 1`, with at most `concurrency` calls running at once. If a
 * call fails, this rejects without waiting for the running calls, and no more calls are started.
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
      // If a task has thrown, this assignment stops the other loops from starting new tasks.
      next = count;
    }
  };
  await Promise.all(Array.from({ length: concurrency }, runTasks));
}
