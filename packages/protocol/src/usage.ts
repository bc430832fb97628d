/** What one request has had of the workers. Its session fills it in. */
export class Usage {
  /** In waiting for a worker, and so also for one to start. */
  queueMs = 0;
  /** With at least one call running. */
  functionMs = 0;
  /** The first evaluation, and one for each case. */
  calls = 0;
  /** The number of the worker that took the first call. */
  worker: number | undefined;
}
