/** Limits on each worker, which need Linux but no privileges. A limit that is absent or 0 is off. */
export interface WorkerLimits {
  /** The resident memory of the worker and its descendants together. */
  readonly memoryBytes?: number;
  /** The CPU time that the worker and its descendants may use for one call. */
  readonly cpuMs?: number;
  /** How many processes may be alive at once, including the worker itself. */
  readonly processes?: number;
  /**
   * The size of any one file that the worker or a descendant writes. It is rounded down to a multiple of 512.
   */
  readonly fileSizeBytes?: number;
}
