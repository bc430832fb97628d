/** Limits on each worker. Enforcing them needs Linux, but no privileges. An absent or zero limit is off. */
export interface WorkerLimits {
  /** The resident memory of the worker and its descendants together. */
  readonly memoryBytes?: number;
  /** The CPU time that the worker and its descendants may use for one call. */
  readonly cpuMs?: number;
  /** How many processes may be alive at once, counting the worker and its descendants. */
  readonly processes?: number;
  /**
   * The size of any one file that the worker or a descendant writes. The limit is rounded down to a multiple
   * of 512 bytes, which is the unit of `ulimit -f`.
   */
  readonly fileSizeBytes?: number;
}
