import { inspect } from "node:util";
import type { Logger, MessageFormat, ProgressOutlet } from "@shimmy/protocol";
import { type Framing, type TransportName, transportNames } from "@shimmy/transports";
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

const isWholeNumber = (least: number) => (value: unknown) =>
  typeof value === "number" &&
  value >= least &&
  (Number.isInteger(value) || value === Number.POSITIVE_INFINITY);
const count = (least: number): Rule => [`a whole number, ${least} or more`, isWholeNumber(least)];
const oneOf = (...choices: unknown[]): Rule => [
  `one of ${choices.join(", ")}`,
  (value) => choices.includes(value),
];
const DURATION: Rule = [
  "a number of milliseconds, 0 or more",
  (value) => typeof value === "number" && value >= 0,
];

type Rule = readonly [expected: string, isValid: (value: unknown) => boolean];

const RULES: { readonly [Name in keyof PoolOptions]?: Rule } = {
  program: ["an object with a command, args and env", isProgram],
  interface: oneOf("rpc", "file"),
  transport: oneOf(...transportNames),
  framing: oneOf("auto", "header", "line"),
  messageFormat: oneOf("nested", "flat"),
  maxReplyBytes: count(1),
  minWorkers: count(0),
  maxWorkers: count(1),
  maxRequests: count(1),
  maxQueue: count(0),
  queueTimeout: DURATION,
  startTimeout: DURATION,
  sendTimeout: DURATION,
  stopTimeout: DURATION,
  idleTimeout: DURATION,
};

/** Fills in the options that are absent or undefined. Throws a TypeError that names the first invalid one. */
export function resolveOptions(given: Pick<PoolOptions, "program"> & Partial<PoolOptions>): PoolOptions {
  const defined = Object.entries(given).filter(([, value]) => value !== undefined);
  const options: PoolOptions = { ...DEFAULT_OPTIONS, program: given.program, ...Object.fromEntries(defined) };
  for (const [name, [expected, isValid]] of Object.entries(RULES)) {
    const value = options[name as keyof PoolOptions];
    if (isValid(value)) continue;
    // An object is not shown, since the program's environment may hold secrets.
    throw new TypeError(`the option ${name} is ${inspect(value, { depth: -1 })}; expected ${expected}`);
  }
  return options;
}

function isProgram(value: unknown): boolean {
  const { command, args, env } = (value ?? {}) as Partial<Program>;
  return typeof command === "string" && Array.isArray(args) && typeof env === "object" && env !== null;
}
