import { inspect } from "node:util";
import type { Method } from "@shimmy/protocol";
import type { JsonChunks, Logger, MessageFormat, ProgressEndpoint } from "@shimmy/protocol/internal";
import {
  type Framing,
  type TransportDefinition,
  type TransportName,
  transportNames,
} from "@shimmy/transports";
import type { DeprecatedPoolOptions } from "./deprecated.ts";
import type { PoolListener } from "./events.ts";
import type { WorkerLimits } from "./limits/options.ts";
import type { Program } from "./process/program.ts";
import type { SandboxOptions } from "./sandbox/options.ts";

/**
 * A runner is a worker program that comes with shimmy. When the pool calls the JSON-RPC method `shimmy/load`,
 * the runner imports the evaluation function from a source file. The runner then serves calls to that
 * function.
 */
export interface RunnerOptions {
  /**
   * Whether to start workers by forking a process that has already loaded the function. `auto` forks unless
   * the runner reports that forking is unsafe. Workers are forked only on Linux, and never in a sandbox.
   */
  readonly fork: "auto" | "on" | "off";
  /** Whether the runner uses file descriptor 3 for calls and 4 for replies, instead of stdin and stdout. */
  readonly usesExtraDescriptors: boolean;
}

/** The options of `startPool`. Durations are in milliseconds, and `Infinity` means no limit. */
export interface PoolOptions extends DeprecatedPoolOptions {
  readonly program: Program;
  /** `rpc` keeps processes running between calls. `file` starts a process for each call. */
  readonly interface: "rpc" | "file";
  /** The name of a built-in transport. */
  readonly transport: TransportName;
  /** A transport of your own. It takes precedence over `transport`. */
  readonly customTransport?: TransportDefinition;
  /**
   * The address on which the first worker listens. It defaults to the transport's own. Each further worker
   * gets an unused address of the same form.
   */
  readonly address?: string;
  /**
   * How messages are separated on a byte stream: by a `Content-Length` header (`header`) or by a newline
   * (`line`). With `auto`, the stdio transport detects the framing, and ipc and tcp use `line`.
   */
  readonly framing: Framing | "auto";
  /** `nested` sends a request's fields under `params`. `flat`, the older format, sends them at the top level. */
  readonly messageFormat: MessageFormat;
  readonly maxReplyBytes: number;
  readonly minWorkers: number;
  readonly maxWorkers: number;
  /** How many requests a worker serves before it is replaced. */
  readonly maxRequests: number;
  /** How many requests may wait for a worker. */
  readonly maxQueue: number;
  /** How long a request may wait for a worker. */
  readonly queueTimeout: number;
  /** How long a worker may take to become ready. */
  readonly startTimeout: number;
  /** How long one call may take, from sending it to receiving its reply. */
  readonly sendTimeout: number;
  /** How long a worker gets between SIGTERM and SIGKILL. */
  readonly stopTimeout: number;
  /** How long a worker may be idle before it is stopped, if there are more than `minWorkers`. */
  readonly idleTimeout: number;
  /** Calls that each RPC worker must answer before it is ready. Their time counts towards `startTimeout`. */
  readonly warmUpCalls?: readonly { readonly method: Method; readonly payload: JsonChunks }[];
  /** shimmy sets this when `program` is a runner. Other callers of `startPool` should leave it unset. */
  readonly runner?: RunnerOptions;
  /** Opens an HTTP endpoint to which one worker can post progress messages during its calls. */
  readonly openProgressEndpoint?: () => ProgressEndpoint;
  /**
   * Called whenever a process is spawned, to learn the version of the code that it loads. A request's `usage`
   * gets the version of the process that served it. The promise must not reject.
   */
  readonly readFunctionVersion?: () => Promise<string | undefined>;
  readonly limits?: WorkerLimits;
  readonly sandbox?: SandboxOptions;
  /** Receives every `PoolEvent`. The listener must not throw. */
  readonly onEvent?: PoolListener;
  /** Receives the pool's events as log lines. */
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

/** How to validate one option. `expected` describes a valid value, for the error message. */
type Rule = readonly [expected: string, isValid: (value: unknown) => boolean];

/** The returned check also accepts `Infinity`, which means no limit. */
const isWholeNumberAtLeast = (min: number) => (value: unknown) =>
  typeof value === "number" &&
  value >= min &&
  (Number.isInteger(value) || value === Number.POSITIVE_INFINITY);
const atLeast = (min: number): Rule => [`a whole number, ${min} or more`, isWholeNumberAtLeast(min)];
const oneOf = (...choices: unknown[]): Rule => [
  `one of ${choices.join(", ")}`,
  (value) => choices.includes(value),
];
const DURATION: Rule = [
  "a number of milliseconds, 0 or more",
  (value) => typeof value === "number" && value >= 0,
];

const RULES: { readonly [Name in keyof PoolOptions]?: Rule } = {
  program: ["an object with a command, args and env", isProgram],
  interface: oneOf("rpc", "file"),
  transport: oneOf(...transportNames),
  customTransport: ["an object with a name and a create function", isOptionalTransport],
  framing: oneOf("auto", "header", "line"),
  messageFormat: oneOf("nested", "flat"),
  maxReplyBytes: atLeast(1),
  minWorkers: atLeast(0),
  maxWorkers: atLeast(1),
  maxRequests: atLeast(1),
  maxQueue: atLeast(0),
  queueTimeout: DURATION,
  startTimeout: DURATION,
  sendTimeout: DURATION,
  stopTimeout: DURATION,
  idleTimeout: DURATION,
  limits: ["an object whose values are finite numbers, 0 or more", isOptionalLimits],
};

/**
 * Uses the default for each option that is absent or undefined. Throws a TypeError that names the first
 * invalid option.
 */
export function resolveOptions(given: Pick<PoolOptions, "program"> & Partial<PoolOptions>): PoolOptions {
  const defined = Object.entries(given).filter(([, value]) => value !== undefined);
  const options: PoolOptions = { ...DEFAULT_OPTIONS, program: given.program, ...Object.fromEntries(defined) };
  for (const [name, [expected, isValid]] of Object.entries(RULES)) {
    const value = options[name as keyof PoolOptions];
    if (isValid(value)) continue;
    // `depth: -1` hides an object's contents, since the program's environment may hold secrets.
    throw new TypeError(`the option ${name} is ${inspect(value, { depth: -1 })}; expected ${expected}`);
  }
  return options;
}

function isOptionalTransport(value: unknown): boolean {
  const { name, create } = (value ?? {}) as Partial<TransportDefinition>;
  return value === undefined || (typeof name === "string" && typeof create === "function");
}

function isOptionalLimits(value: unknown): boolean {
  const isLimit = (limit: unknown) => limit === undefined || (Number.isFinite(limit) && Number(limit) >= 0);
  return (
    value === undefined ||
    (typeof value === "object" && value !== null && Object.values(value).every(isLimit))
  );
}

function isProgram(value: unknown): boolean {
  const { command, args, env } = (value ?? {}) as Partial<Program>;
  return typeof command === "string" && Array.isArray(args) && typeof env === "object" && env !== null;
}
