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
