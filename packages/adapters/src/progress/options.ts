/**
 * How `/evaluate` and `/chat` report progress. Durations are in milliseconds, and `Infinity` means no limit.
 */
export interface ProgressOptions {
  /** Whether clients may request progress as Server-Sent Events. */
  readonly streams: boolean;
  /** How long a stream may be silent before a keep-alive comment is sent. */
  readonly heartbeat: number;
  /** The timeout for each POST to a `callbackUrl`, which is where a request asks for progress to be sent. */
  readonly callbackTimeout: number;
  /**
   * The hosts that a `callbackUrl` may name, such as `example.com` or `*.example.com`. An empty list allows
   * any host.
   */
  readonly allowedHosts: readonly string[];
  /** Whether a `callbackUrl` may resolve to a loopback, private or other non-public address. */
  readonly allowsPrivateNetworks: boolean;
  /** How many progress events the evaluation function may report for one request. */
  readonly maxEvents: number;
  /** How many of a request's first events are exempt from `minInterval`. */
  readonly burst: number;
  /** The minimum time between two events of one request. An event that arrives sooner is rejected. */
  readonly minInterval: number;
  /**
   * Whether the function can report progress events. The default is true. If this is false, the health routes
   * omit `evaluating` and `thinking` from `supportedProgressStages`, because only the function reports those
   * stages.
   */
  readonly hasFunctionEvents?: boolean;
}

export const DEFAULT_PROGRESS_OPTIONS: ProgressOptions = {
  streams: true,
  heartbeat: 15_000,
  callbackTimeout: 1000,
  allowedHosts: [],
  allowsPrivateNetworks: false,
  maxEvents: 50,
  burst: 5,
  minInterval: 10,
};

/** Fills in the default for each option that is missing or undefined. */
export function resolveProgressOptions(options: Partial<ProgressOptions> = {}): ProgressOptions {
  const defined = Object.entries(options).filter(([, value]) => value !== undefined);
  return { ...DEFAULT_PROGRESS_OPTIONS, ...Object.fromEntries(defined) };
}
