/**
 * Results are handled in order, so finished items must wait for an earlier, slower one. This constant limits
 * the items that are running or waiting, for each worker.
 */
const MAX_PENDING_PER_WORKER = 8;

interface RunInOrderOptions<Item, Result> {
  /** The number of workers. About `MAX_PENDING_PER_WORKER` items may be pending for each. */
  readonly workers: number;
  /** The number of requests in each item, 1 by default. Fewer items are pending if they are larger. */
  readonly requestsPerItem?: number;
  /**
   * Processes one item. It should return a failure as a result, instead of rejecting. If it does reject,
   * `runInOrder` rejects at once, while earlier items may still be running.
   */
  run(item: Item): Promise<Result>;
  /** Handles a result. It is called for one item at a time, in the order of the input. */
  onResult(item: Item, result: Result): void | Promise<void>;
}

/** Runs many items concurrently with bounded memory, and handles their results in order. */
export async function runInOrder<Item, Result>(
  items: AsyncIterable<Item> | Iterable<Item>,
  { workers, requestsPerItem = 1, run, onResult }: RunInOrderOptions<Item, Result>,
): Promise<void> {
  // Requests that wait long burden the garbage collector. Two items for each worker still keep it busy, even
  // if only one request in each item is slow.
  const maxPending = workers * Math.max(2, Math.ceil(MAX_PENDING_PER_WORKER / requestsPerItem));
  const pending: Promise<void>[] = [];
  for await (const item of items) {
    const handled = Promise.all([run(item), pending.at(-1)]).then(([result]) => onResult(item, result));
    // The empty handler prevents an unhandled rejection. The error is thrown when the promise is awaited
    // below.
    handled.catch(() => {});
    if (pending.push(handled) > maxPending) await pending.shift();
  }
  await pending.at(-1);
}
