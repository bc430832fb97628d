/** Every duration is in milliseconds, and `Infinity` is no limit. */
export interface ProgressOptions {
  readonly streams: boolean;
  readonly heartbeat: number;
  readonly callbackTimeout: number;
  /** Names, or `*.example.com`. None means any host. */
  readonly allowedHosts: readonly string[];
  readonly allowsPrivateNetworks: boolean;
  /** How many events the function may report for one request. */
  readonly maxEvents: number;
  /** How many of those may come sooner than `minInterval` after the one before. */
  readonly burst: number;
  readonly minInterval: number;
  /** False if the function has no way to post events. The health routes then leave out their stage. */
  readonly hasFunctionEvents?: boolean;
}

export const DEFAULT_PROGRESS: ProgressOptions = {
  streams: true,
  heartbeat: 15_000,
  callbackTimeout: 1000,
  allowedHosts: [],
  allowsPrivateNetworks: false,
  maxEvents: 50,
  burst: 5,
  minInterval: 10,
};

/** Fills in the options that are absent or undefined. */
export function resolveProgressOptions(given: Partial<ProgressOptions> = {}): ProgressOptions {
  const defined = Object.entries(given).filter(([, value]) => value !== undefined);
  return { ...DEFAULT_PROGRESS, ...Object.fromEntries(defined) };
}
