/**
 * How much one request has used the workers. It is updated as the request's calls run, and is reported in the
 * log and metrics.
 */
export class WorkerUsage {
  /** Milliseconds spent waiting for a worker, including waiting for one to start. */
  queueMs = 0;
  /** Milliseconds during which at least one of the request's calls was running. */
  functionMs = 0;
  /** The number of calls: the first evaluation, and one for each of `params.cases` that was tried. */
  calls = 0;
  /** The id of the worker that handled the first call. */
  worker: number | undefined;
}
