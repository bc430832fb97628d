// Every setting, declared once. The parser, `--help` and docs/settings.md all come from this table.
import { transportNames } from "@shimmy/transports";
import { LOGGING } from "./logging-table.ts";
import { PROGRESS } from "./progress-table.ts";
import { SANDBOX } from "./sandbox-table.ts";
import * as values from "./values.ts";

export interface Setting {
  readonly variable: string;
  readonly short?: string;
  readonly kind: values.Kind<unknown>;
  /** The default, written as a user would write it. */
  readonly fallback?: string;
  /** How to show a default that is no plain value. */
  readonly shownFallback?: string;
  readonly about: string;
  /** Whether functions use this variable too. A value that shimmy does not know is then only a warning. */
  readonly isShared?: boolean;
}

const timeout = values.zeroIsNoLimit(values.duration);

const FUNCTION = {
  command: {
    variable: "FUNCTION_COMMAND",
    short: "c",
    kind: values.text("PROGRAM"),
    shownFallback: "required",
    about: "The evaluation function's program. No shell is involved.",
  },
  arg: {
    variable: "FUNCTION_ARGS",
    short: "a",
    kind: values.argument,
    about: "One argument for the program. Repeat the flag for more.",
  },
  cwd: {
    variable: "FUNCTION_WORKING_DIR",
    short: "d",
    kind: values.text("DIR"),
    shownFallback: "shimmy's own",
    about: "The function's working directory.",
  },
  env: {
    variable: "FUNCTION_ENV",
    short: "e",
    kind: values.assignment,
    about: "One variable for the function, on top of shimmy's own. Repeat the flag for more.",
  },
  interface: {
    variable: "FUNCTION_INTERFACE",
    short: "i",
    kind: values.choice(["rpc", "file"]),
    fallback: "rpc",
    about: "Call long-lived processes over JSON-RPC, or start one for each call with two files.",
  },
  "message-format": {
    variable: "FUNCTION_MESSAGE_FORMAT",
    kind: values.choice(["nested", "flat"]),
    fallback: "nested",
    about: "Flat is the earlier protocol, for files and stdio only.",
  },
  "params-schema": {
    variable: "FUNCTION_PARAMS_SCHEMA",
    kind: values.text("FILE"),
    about: "A JSON Schema that checks each request's params, and gives them its defaults.",
  },
} satisfies Record<string, Setting>;

const RPC = {
  "rpc-transport": {
    variable: "FUNCTION_RPC_TRANSPORT",
    short: "t",
    kind: values.choice(transportNames),
    fallback: "stdio",
    about: "How calls reach the function.",
  },
  "rpc-framing": {
    variable: "FUNCTION_RPC_FRAMING",
    kind: values.choice(["auto", "header", "line"]),
    fallback: "auto",
    about: "How messages are parted on stdio, ipc and tcp. Auto finds out on stdio, and is line on sockets.",
  },
  "rpc-transport-ipc-endpoint": {
    variable: "FUNCTION_RPC_TRANSPORT_IPC_ENDPOINT",
    kind: values.text("PATH"),
    shownFallback: String.raw`/tmp/eval.sock; on Windows \\.\pipe\eval`,
    about: "Where the first ipc worker listens.",
  },
  "rpc-transport-tcp-address": {
    variable: "FUNCTION_RPC_TRANSPORT_TCP_ADDRESS",
    kind: values.hostAndPort,
    fallback: "127.0.0.1:7321",
    about: "Where the first tcp worker listens.",
  },
  "rpc-transport-http-url": {
    variable: "FUNCTION_RPC_TRANSPORT_HTTP_URL",
    kind: values.url("http"),
    fallback: "http://127.0.0.1:7321",
    about: "Where the first http worker listens.",
  },
  "rpc-transport-ws-url": {
    variable: "FUNCTION_RPC_TRANSPORT_WS_URL",
    kind: values.url("ws"),
    fallback: "ws://127.0.0.1:7321",
    about: "Where the first ws worker listens.",
  },
} satisfies Record<string, Setting>;

const WORKERS = {
  "max-workers": {
    variable: "FUNCTION_MAX_PROCS",
    short: "n",
    kind: values.wholeNumber(0),
    shownFallback: "the CPU cores that shimmy may use (also for 0)",
    about: "How many calls may run at once, each in a process of its own.",
  },
  "min-workers": {
    variable: "FUNCTION_MIN_PROCS",
    kind: values.wholeNumber(0),
    fallback: "1",
    about: "How many workers are kept even when idle.",
  },
  "worker-start-timeout": {
    variable: "FUNCTION_WORKER_START_TIMEOUT",
    kind: timeout,
    fallback: "15s",
    about: "How long a worker may take to become ready. The default is 120s where Lambda allows a long init.",
  },
  "worker-send-timeout": {
    variable: "FUNCTION_WORKER_SEND_TIMEOUT",
    kind: timeout,
    fallback: "30s",
    about: "How long one call may take.",
  },
  "worker-stop-timeout": {
    variable: "FUNCTION_WORKER_STOP_TIMEOUT",
    kind: values.duration,
    fallback: "5s",
    about: "How long a worker gets to stop before it is killed. 0 kills at once.",
  },
  "worker-idle-timeout": {
    variable: "FUNCTION_WORKER_IDLE_TIMEOUT",
    kind: timeout,
    fallback: "5m",
    about: "How long a worker above the minimum may stay idle.",
  },
  "worker-max-requests": {
    variable: "FUNCTION_WORKER_MAX_REQUESTS",
    kind: values.zeroIsNoLimit(values.wholeNumber(0)),
    fallback: "0",
    shownFallback: "no limit (also for 0)",
    about: "Replace a worker after this many requests. 1 gives each a fresh process, started ahead of time.",
  },
} satisfies Record<string, Setting>;

const CASES = {
  "cases-concurrency": {
    variable: "CASES_CONCURRENCY",
    kind: values.wholeNumber(1),
    fallback: "1",
    about: "How many of a request's cases may run at once, on workers that nobody is waiting for.",
  },
  "cases-appended-feedback": {
    variable: "CASES_APPENDED_FEEDBACK",
    kind: values.choice(["original", "matched"]),
    fallback: "original",
    about: "Whose feedback override_eval_feedback appends: the first evaluation's, or the matching case's.",
  },
} satisfies Record<string, Setting>;

const SERVER = {
  host: {
    variable: "HTTP_HOST",
    short: "H",
    kind: values.text("HOST"),
    fallback: "0.0.0.0",
    about: "The address to listen on.",
  },
  port: {
    variable: "HTTP_PORT",
    short: "P",
    kind: values.wholeNumber(0, 65_535),
    fallback: "8080",
    about: "The port to listen on. 0 picks a free one and logs it.",
  },
  h2c: {
    variable: "HTTP_H2C",
    kind: values.onOrOff,
    fallback: "off",
    about: "Serve cleartext HTTP/2 beside HTTP/1.1, on the same port.",
  },
  "auth-key": {
    variable: "AUTH_KEY",
    short: "k",
    kind: values.key,
    about: "Require this key, in the api-key header or as a bearer token.",
  },
  "shutdown-delay": {
    variable: "SHUTDOWN_DELAY",
    kind: values.duration,
    fallback: "0s",
    about: "How long to go on serving after a stop signal, while /ready says 503.",
  },
  "lambda-proxy-source": {
    variable: "LAMBDA_PROXY_SOURCE",
    kind: values.choice(["API_GW_V1", "API_GW_V2", "ALB"]),
    about: "Accepted for images built for the Go shim. It has no effect: each event's shape decides.",
  },
} satisfies Record<string, Setting>;

const LIMITS = {
  "max-message-size": {
    variable: "MAX_MESSAGE_SIZE",
    kind: values.size,
    fallback: "32MiB",
    about: "The largest request body, and the largest reply from the function.",
  },
  "max-queue": {
    variable: "MAX_QUEUE",
    kind: values.wholeNumber(0),
    fallback: "1024",
    about: "How many requests may wait for a worker.",
  },
  "queue-timeout": {
    variable: "QUEUE_TIMEOUT",
    kind: timeout,
    fallback: "60s",
    about: "How long a request may wait for a worker.",
  },
} satisfies Record<string, Setting>;

export const GROUPS: Record<string, Record<string, Setting>> = {
  Function: FUNCTION,
  RPC,
  Workers: WORKERS,
  Cases: CASES,
  Server: SERVER,
  Progress: PROGRESS,
  Limits: LIMITS,
  Sandbox: SANDBOX,
  Logging: LOGGING,
};

export const SETTINGS = {
  ...FUNCTION,
  ...RPC,
  ...WORKERS,
  ...CASES,
  ...SERVER,
  ...PROGRESS,
  ...LIMITS,
  ...SANDBOX,
  ...LOGGING,
};

export const COMMANDS = {
  run: "The default: lambda if AWS_LAMBDA_RUNTIME_API is set, and otherwise serve.",
  serve: "Serve the evaluation function over HTTP.",
  lambda: "Be the function's runtime on AWS Lambda, or under its emulator.",
  invoke: "Run eval, preview or healthcheck with no server, on flags, a FILE or stdin.",
  check: "Try the function, on a sample if given, and say what to mend.",
  dev: "Serve on loopback with a playground, and restart the function when it is edited.",
};

export type Flag = keyof typeof SETTINGS;
export type CommandName = keyof typeof COMMANDS;

type Item<S> = S extends { kind: values.Kind<infer T> } ? T : never;
type Value<S> = S extends { kind: { split: unknown } }
  ? Item<S>[]
  : S extends { fallback: string }
    ? Item<S>
    : Item<S> | undefined;

export type Values = { readonly [F in Flag]: Value<(typeof SETTINGS)[F]> };
