import { availableParallelism } from "node:os";
import { expect, test } from "vitest";
import { settingsOf, usageErrorOf } from "../../test/settings.ts";
import { cpuCores } from "./cpu-cores.ts";
import { SETTINGS } from "./table.ts";

const NO_LIMIT = Number.POSITIVE_INFINITY;

// Each row is a flag, its environment variable, its default and another value. Deployed container images rely
// on these names and defaults, so they must not change.
const NAMES_AND_DEFAULTS = [
  ["log-format", "LOG_FORMAT", "development", "production"],
  ["log-level", "LOG_LEVEL", "info", "panic"],
  ["auth-key", "AUTH_KEY", undefined, "0123"],
  // `--command` has no real default. `settingsOf` supplies "f".
  ["command", "FUNCTION_COMMAND", "f", "python"],
  ["arg", "FUNCTION_ARGS", [], "main.py"],
  ["cwd", "FUNCTION_WORKING_DIR", undefined, "/app"],
  ["env", "FUNCTION_ENV", [], "A=1"],
  ["interface", "FUNCTION_INTERFACE", "rpc", "file"],
  ["max-workers", "FUNCTION_MAX_PROCS", cpuCores(), "999"],
  ["rpc-transport", "FUNCTION_RPC_TRANSPORT", "stdio", "ipc"],
  ["rpc-transport-http-url", "FUNCTION_RPC_TRANSPORT_HTTP_URL", "http://127.0.0.1:7321", "https://a/b"],
  ["rpc-transport-ipc-endpoint", "FUNCTION_RPC_TRANSPORT_IPC_ENDPOINT", "/tmp/eval.sock", "/run/f.sock"],
  ["rpc-transport-tcp-address", "FUNCTION_RPC_TRANSPORT_TCP_ADDRESS", "127.0.0.1:7321", "[::1]:9"],
  ["rpc-transport-ws-url", "FUNCTION_RPC_TRANSPORT_WS_URL", "ws://127.0.0.1:7321", "wss://a"],
  ["worker-start-timeout", "FUNCTION_WORKER_START_TIMEOUT", 15_000, "1s"],
  ["worker-send-timeout", "FUNCTION_WORKER_SEND_TIMEOUT", 30_000, "1s"],
  ["worker-stop-timeout", "FUNCTION_WORKER_STOP_TIMEOUT", 5000, "1s"],
  ["host", "HTTP_HOST", "0.0.0.0", "localhost"],
  ["port", "HTTP_PORT", 8080, "0"],
  ["h2c", "HTTP_H2C", false, "true"],
  ["lambda-proxy-source", "LAMBDA_PROXY_SOURCE", undefined, "ALB"],
  ["min-workers", "FUNCTION_MIN_PROCS", 1, "0"],
  ["worker-idle-timeout", "FUNCTION_WORKER_IDLE_TIMEOUT", 300_000, "1s"],
  ["worker-max-requests", "FUNCTION_WORKER_MAX_REQUESTS", NO_LIMIT, "1"],
  ["rpc-framing", "FUNCTION_RPC_FRAMING", "auto", "line"],
  ["message-format", "FUNCTION_MESSAGE_FORMAT", "nested", "flat"],
  ["cases-concurrency", "CASES_CONCURRENCY", 1, "4"],
  ["cases-appended-feedback", "CASES_APPENDED_FEEDBACK", "original", "matched"],
  ["max-message-size", "MAX_MESSAGE_SIZE", 32 * 2 ** 20, "1MB"],
  ["max-queue", "MAX_QUEUE", 1024, "0"],
  ["queue-timeout", "QUEUE_TIMEOUT", 60_000, "1s"],
  ["shutdown-delay", "SHUTDOWN_DELAY", 0, "1s"],
];

test.each(NAMES_AND_DEFAULTS)(
  "--%s overrides %s, which overrides the default %j",
  (flag, variable, defaultValue, otherValue) => {
    const valueFromVariable = settingsOf("", { [variable]: otherValue })[flag];
    expect(settingsOf("")[flag]).toEqual(defaultValue);
    expect(valueFromVariable).not.toEqual(defaultValue);
    expect(settingsOf(`--${flag}=${otherValue}`, { [variable]: "nonsense" })[flag]).toEqual(
      valueFromVariable,
    );
  },
);

test("an empty environment variable counts as unset", () => {
  const empty = Object.fromEntries(Object.values(SETTINGS).map(({ envVar }) => [envVar, ""]));
  expect(settingsOf("-c f", empty)).toEqual(settingsOf(""));
});

/** Returns a test row for each of `texts`, all of which should parse to `value`. */
const spellings = (flag, value, ...texts) => texts.map((text) => [flag, text, value]);

test.each([
  ...spellings("arg", ["-m", "evaluation_function.main"], "-m,evaluation_function.main"),
  ...spellings("arg", ["-m", "a b"], "-m, a b"),
  // 10 is the number of the DEBUG level in Python's `logging` module.
  ...spellings("log-level", "debug", "DEBUG", " Debug\r\n", "trace", "10"),
  ...spellings("log-level", "warn", "WARNING"),
  ...spellings("log-level", "fatal", "CRITICAL"),
  ...spellings("log-format", "production", "json"),
  ...spellings("auth-key", "a b", " a b\n"),
  ...spellings("lambda-proxy-source", "API_GW_V2", "api_gw_v2"),
  ...spellings("h2c", true, "true", "1", "YES", " On "),
  ...spellings("h2c", false, "False", "0", "no", "off"),
  ...spellings("port", 80, "080", " 80 "),
  ...spellings("max-workers", cpuCores(), "0"),
  ...spellings("queue-timeout", 500, "500ms", ".5s", "500000us", "500000µs"),
  ...spellings("queue-timeout", 5_400_000, "1.5h", "1h30m", "89m60s"),
  ...spellings("queue-timeout", 2_592_000_000, "720h"),
  ...spellings("queue-timeout", NO_LIMIT, "0", "0s"),
  ...["start", "send", "idle"].flatMap((kind) => spellings(`worker-${kind}-timeout`, NO_LIMIT, "0")),
  ...spellings("worker-stop-timeout", 0, "0", "0s"),
  ...spellings("max-message-size", 1_500_000, "1500000", "1500kB", "1.5 MB", "1.5m"),
  ...spellings("max-message-size", 2 ** 30, "1GiB", "1024Mi"),
])("the environment variable for --%s accepts %j", (flag, text, value) => {
  expect(settingsOf("", { [SETTINGS[flag].envVar]: text })[flag]).toEqual(value);
});

test.each([
  ["", "A=1,B=2", { A: "1", B: "2" }],
  // In FUNCTION_ENV, a comma starts a new variable only if `NAME=` follows it.
  ["", "A=1,2,3, B=", { A: "1,2,3", B: "" }],
  ["", "A=b=c", { A: "b=c" }],
  // The value of `-e` is never split, and any `-e` replaces the whole of FUNCTION_ENV.
  ["-e A=1,B=2 -e C=", "D=4", { A: "1,B=2", C: "" }],
])(
  "the arguments %j with FUNCTION_ENV=%j give the function the variables %j",
  (args, FUNCTION_ENV, variables) => {
    expect(Object.fromEntries(settingsOf(args, { FUNCTION_ENV }).env)).toEqual(variables);
  },
);

test.each([
  ["auth-key", " \n", "a key that is more than white space"],
  ["rpc-transport", "std\nio", "one of stdio, ipc"],
  ["h2c", "maybe", "true or false"],
  ["port", "65536", "a whole number from 0 to 65535"],
  ["port", "0x50", "a whole number"],
  ["max-workers", "-1", "a whole number, 0 or more"],
  ["max-workers", "1.5", "a whole number"],
  ["cases-concurrency", "0", "a whole number, 1 or more"],
  ["worker-send-timeout", "30", "a duration with a unit, such as 30s"],
  ...["-1s", "1d", "1m30", "1 s", "s", "1mss"].map((text) => ["queue-timeout", text, "a duration such as"]),
  ...["0", "2GiB", "lots"].map((text) => ["max-message-size", text, "a size from 1 byte to 1GiB"]),
  ...["https://a.test", "a.test:443", "*", "a.*.test", ","].map((text) => [
    "progress-allowed-hosts",
    text,
    "hosts with no scheme",
  ]),
  ...["NAME", "=1"].map((text) => ["env", text, "KEY=value"]),
  ...["7321", "a:0", "tcp://a:1"].map((text) => ["rpc-transport-tcp-address", text, "a host and a port"]),
  ...["a:7321", "ws://a", "http://a:0"].map((text) => ["rpc-transport-http-url", text, "a URL such as http"]),
])(
  "--%s %j is rejected with a message that gives the flag or variable, the value and what is allowed",
  (flag, text, allowed) => {
    const { envVar: variable } = SETTINGS[flag];
    const message = `is ${JSON.stringify(text)}; expected ${allowed}`;
    expect(usageErrorOf([`--${flag}=${text}`])).toContain(`--${flag} ${message}`);
    expect(usageErrorOf("", { [variable]: text })).toContain(`${variable} ${message}`);
  },
);

test.each([
  ["", { FUNCTION_COMMAND: "" }, "with --command or FUNCTION_COMMAND"],
  [
    "--min-workers 3",
    { FUNCTION_MAX_PROCS: "2" },
    '--min-workers is "3"; expected at most FUNCTION_MAX_PROCS',
  ],
  // The seccomp settings need nsjail, a sandbox that shimmy does not use, so they are rejected instead of
  // being ignored.
  ...["SECCOMP", "SECCOMP_STRING", "SECCOMP_POLICY_FILE"].map((name) => [
    "",
    { [`SANDBOX_${name}`]: "1" },
    "only nsjail",
  ]),
  ["--sandbox-seccomp-string ALLOW", {}, "only nsjail"],
  ["", { K_SERVICE: "s", PORT: "65536" }, /^PORT is "65536"; expected a whole number from 0 to 65535/],
  ["--sentry-dsn a.test", {}, "a DSN such as"],
  ["--log-level loud", {}, "one of debug, info, warn, error, panic, fatal"],
  [
    "-t ipc",
    { FUNCTION_MESSAGE_FORMAT: "flat" },
    'FUNCTION_MESSAGE_FORMAT is "flat"; expected "nested" with the ipc transport',
  ],
  ["--message-format flat --rpc-framing header", {}, '--rpc-framing is "header"; expected auto or line'],
])("the arguments %j with the environment %j are rejected", (args, env, message) => {
  expect(usageErrorOf(args, env)).toMatch(message);
});

// PORT is read only on Google Cloud Run, which sets K_SERVICE.
test.each([
  ["", { K_SERVICE: "s", PORT: "9000" }, 9000],
  ["", { K_SERVICE: "s", PORT: "9000", HTTP_PORT: "" }, 9000],
  ["", { K_SERVICE: "s" }, 8080],
  ["", { K_SERVICE: "s", PORT: "" }, 8080],
  ["", { PORT: "9000" }, 8080],
  ["", { K_SERVICE: "", PORT: "bad" }, 8080],
  ["", { K_SERVICE: "s", PORT: "bad", HTTP_PORT: "8080" }, 8080],
  ...["--port 81", "--port=81", "-port 81", "-P 81", "-P81"].map((args) => [
    args,
    { K_SERVICE: "s", PORT: "bad" },
    81,
  ]),
])("the arguments %j with the environment %j choose port %i", (args, env, port) => {
  expect(settingsOf(args, env).port).toBe(port);
});

test("allowed hosts are normalized like the host of a URL", () => {
  const env = { PROGRESS_ALLOWED_HOSTS: "App.test, *.bücher.test,::1" };
  const hosts = settingsOf("", env)["progress-allowed-hosts"];
  expect(hosts.flat()).toEqual(["app.test", "*.xn--bcher-kva.test", "[::1]"]);
});

test("--max-workers defaults to the available cores, or to --min-workers if that is larger", () => {
  expect(cpuCores()).toSatisfy((cores) => cores >= 1 && cores <= availableParallelism());
  expect(settingsOf("--min-workers 999")["max-workers"]).toBe(999);
});
