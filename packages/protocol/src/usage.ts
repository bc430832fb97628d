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
  /** The version of the code that handled the calls. If they reached several versions, it is like `a1+b2`. */
  functionVersion: string | undefined;

  /** Records that a call has reached a process with the given version. */
  addVersion(version: string | undefined): void {
    const known = this.functionVersion;
    if (version === undefined || version === known || known?.split("+").includes(version)) return;
    this.functionVersion = known === undefined ? version : `${known}+${version}`;
  }
}
