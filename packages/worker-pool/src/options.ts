import type { Logger, MessageFormat, ProgressOutlet } from "@shimmy/protocol";
import type { Framing, TransportName } from "@shimmy/transports";
import type { PoolObserver } from "./pool/observer.ts";
import type { SandboxOptions } from "./sandbox/options.ts";

/** The evaluation function's program. No shell is involved. */
export interface Program {
  readonly command: string;
  readonly args: readonly string[];
  readonly cwd?: string;
  /** The whole environment, but for the variables that tell a worker how it is called. */
  readonly env: Readonly<Record<string, string | undefined>>;
}

/** Every duration is in milliseconds, and `Infinity` is no limit. */
export interface PoolOptions {
  readonly program: Program;
  readonly interface: "rpc" | "file";
  readonly transport: TransportName;
  /** Where the first worker listens, if not at the transport's default. */
  readonly address?: string;
  readonly framing: Framing | "auto";
  readonly messageFormat: MessageFormat;
  readonly maxReplyBytes: number;
  readonly minWorkers: number;
  readonly maxWorkers: number;
  /** How many requests a worker serves before it is replaced. */
  readonly maxRequests: number;
  readonly maxQueue: number;
  readonly queueTimeout: number;
  readonly startTimeout: number;
  readonly sendTimeout: number;
  readonly stopTimeout: number;
  readonly idleTimeout: number;
  /** Gives each process somewhere to post its progress. */
  readonly openOutlet?: () => ProgressOutlet;
  readonly sandbox?: SandboxOptions;
  readonly observer?: PoolObserver;
  readonly log: Logger;
}

export const DEFAULT_OPTIONS = {
  interface: "rpc",
  transport: "stdio",
  framing: "auto",
  messageFormat: "nested",
  maxReplyBytes: 32 * 2 ** 20,
  minWorkers: 1,
  maxWorkers: 1,
  maxRequests: Number.POSITIVE_INFINITY,
  maxQueue: 1024,
  queueTimeout: 60_000,
  startTimeout: 15_000,
  sendTimeout: 30_000,
  stopTimeout: 5000,
  idleTimeout: 300_000,
  log: { debug() {}, info() {}, warn() {}, error() {} },
} satisfies Omit<PoolOptions, "program">;
