// Defines shimtest's help text and flags, and turns the arguments into tests to run or a benchmark plan.
import { availableParallelism } from "node:os";
import { parseArgs } from "node:util";
import { BENCHMARKS } from "./bench/benchmarks.ts";
import type { BenchPlan } from "./bench/run-benchmarks.ts";
import { formerTitleOf } from "./deprecated.ts";
import { fuzzTests } from "./fuzz/fuzz.ts";
import { SCENARIO_TESTS } from "./scenarios/index.ts";
import { handlerStressTest, recordStressTest, stressTests } from "./stress/stress.ts";
import { type Test, titleOf } from "./suite/run-test.ts";
import type { RunOptions } from "./suite/run-tests.ts";
import { UsageError } from "./usage-error.ts";

export const HELP = `Usage: shimtest [run|stress|fuzz|bench] <profile or folder>... [flags]

Tests any shimmy-compatible program as a black box. A profile is a JSON file that says how to start it:
  {"command": "./my-shim", "args": ["serve"], "skip": {"ws": "not built yet"}}

Commands:
  run      Run the conformance scenarios (default)
  stress   Send sustained load while workers crash, hang and flood their output
  fuzz     Send corrupted request bodies and function replies
  bench    Compare the first program's speed and memory with the other programs and with direct function calls

Flags:
  -f, --filter TEXT   Run only tests whose title contains TEXT, such as "cases:" or "[ws]" (repeatable)
  --json              Print JSON instead of Markdown
  --logs              Show the end of the program's log with each failure
  --jobs N            Tests to run at once (default for run: one per CPU, at most 8; for stress and fuzz: 1)
  --timeout SECONDS   Time limit for a scenario, or for the next response in stress and fuzz (default: 30)

Flags for stress and fuzz:
  --seed N            Seed for the random choices (default: 1)
  --requests N        stress: requests in total over all transports, excluding warm-up (default: 100000)
  --faults N          stress: faults to inject into those requests (default: 1 per 150 requests)
  --bodies N          fuzz: request bodies to corrupt (default: 5000)
  --replies N         fuzz: function replies to corrupt on each transport (default: 150)

Flags for bench:
  --rounds N          Times to run each benchmark for each program (default: 5)
  --seconds N         Duration of each measurement, and of the warm-up before it (default: 2)
  --log-level LEVEL   Log level for every program (default: info)
  --chart FILE        Also write the comparison to FILE as an SVG chart of ratios

The exit status is 0 if nothing failed, 1 if something failed, and 2 for an invalid flag or profile.
`;

/**
 * What the command line asks for: either tests to run, or a benchmark plan. `profiles` holds the paths of
 * profile files or of folders that contain them.
 */
type Command = { readonly profiles: readonly string[]; readonly json: boolean; readonly logs: boolean } & (
  | { readonly tests: readonly Test[]; readonly runOptions: RunOptions }
  | { readonly plan: BenchPlan; readonly chart: string | undefined }
);

const LOG_LEVELS = ["debug", "info", "warn", "error"];
/** `parseArgs` has no numeric type, so a number is read as a string and converted by `readInteger`. */
const NUMBER_OPTION = { type: "string" } as const;
const OPTIONS = {
  help: { type: "boolean", short: "h" },
  filter: { type: "string", short: "f", multiple: true },
  json: { type: "boolean" },
  logs: { type: "boolean" },
  jobs: NUMBER_OPTION,
  timeout: NUMBER_OPTION,
  seed: NUMBER_OPTION,
  requests: NUMBER_OPTION,
  faults: NUMBER_OPTION,
  bodies: NUMBER_OPTION,
  replies: NUMBER_OPTION,
  rounds: NUMBER_OPTION,
  seconds: NUMBER_OPTION,
  "log-level": { type: "string" },
  chart: { type: "string" },
} as const;

/**
 * Parses and validates the arguments.
 *
 * @throws {UsageError} If a flag is invalid, or the filters match nothing.
 */
export function readCommandLine(args: string[]): Command | "help" {
  const { values, positionals } = parse(args);
  if (values.help) return "help";
  const readInteger = (flag: keyof typeof OPTIONS, fallback: number, min = 1, max = 10_000_000) => {
    const given = values[flag];
    if (given === undefined) return fallback;
    if (/^\d+$/.test(String(given)) && Number(given) >= min && Number(given) <= max) return Number(given);
    throw new UsageError(
      `--${flag} is ${JSON.stringify(given)}; expected a whole number from ${min} to ${max}`,
    );
  };
  const seed = readInteger("seed", 1, 0, 2 ** 32);
  const requests = readInteger("requests", 100_000);
  const stressOptions = { seed, requests, faults: readInteger("faults", Math.ceil(requests / 150), 0) };
  const testsByCommand = new Map([
    ["run", SCENARIO_TESTS],
    [
      "stress",
      [...stressTests(stressOptions), handlerStressTest(stressOptions), recordStressTest(stressOptions)],
    ],
    ["fuzz", fuzzTests({ seed, bodies: readInteger("bodies", 5000), replies: readInteger("replies", 150) })],
  ]);

  const hasCommandName = positionals[0] === "bench" || testsByCommand.has(positionals[0] ?? "");
  const [command = "", ...profiles] = hasCommandName ? positionals : ["run", ...positionals];
  if (profiles.length === 0)
    throw new UsageError("expected a profile file or a folder of profiles; see shimtest --help");
  // The default filter is the empty string, which every title contains.
  const { filter = [""], json = false, logs = false, chart, "log-level": logLevel = "info" } = values;
  const timeoutMs = 1000 * readInteger("timeout", 30, 1, 86_400);

  if (command === "bench") {
    if (!LOG_LEVELS.includes(logLevel))
      throw new UsageError(
        `--log-level is ${JSON.stringify(logLevel)}; expected one of ${LOG_LEVELS.join(", ")}`,
      );
    const benchmarks = selectByTitle(BENCHMARKS, ({ name }) => [name], filter);
    const plan = {
      benchmarks,
      rounds: readInteger("rounds", 5, 1, 100),
      seconds: readInteger("seconds", 2, 1, 600),
      logLevel,
      timeoutMs,
    };
    return { profiles, json, logs, plan, chart };
  }
  if (chart !== undefined) throw new UsageError("--chart is only for bench");
  const jobs = readInteger("jobs", command === "run" ? Math.min(8, availableParallelism()) : 1, 1, 64);
  return {
    profiles,
    json,
    logs,
    tests: selectByTitle(testsByCommand.get(command) ?? [], titlesOf, filter),
    runOptions: { jobs, timeoutMs },
  };
}

/** Returns a test's current title, and its former title if the test has been renamed. */
const titlesOf = (test: Test) => [titleOf(test), formerTitleOf(test) ?? []].flat();

/** Keeps the items that have a title containing any of the filters, ignoring case. */
function selectByTitle<T>(
  items: readonly T[],
  getTitles: (item: T) => string[],
  filters: readonly string[],
): T[] {
  const matches = (title: string) => filters.some((text) => title.toLowerCase().includes(text.toLowerCase()));
  const selected = items.filter((item) => getTitles(item).some(matches));
  if (selected.length > 0) return selected;
  throw new UsageError(`no title contains ${filters.map((text) => JSON.stringify(text)).join(" or ")}`);
}

function parse(args: string[]) {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true });
  } catch (error) {
    // Only the first sentence of Node's message is kept, so that the error fits on one line.
    throw new UsageError(`${(error as Error).message.split(/\.\s/)[0]}; see shimtest --help`, {
      cause: error,
    });
  }
}
