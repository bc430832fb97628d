import { availableParallelism } from "node:os";
import { parseArgs } from "node:util";
import type { Plan } from "./bench/bench.ts";
import { WORKS } from "./bench/works.ts";
import { fuzzChecks } from "./fuzz/fuzz.ts";
import { SCENARIO_CHECKS } from "./scenarios/index.ts";
import { stressChecks } from "./stress/stress.ts";
import type { Pace } from "./suite/run-checks.ts";
import { type Check, titleOf } from "./suite/verdict.ts";
import { UsageError } from "./usage-error.ts";

export const HELP = `Usage: shimtest [run|stress|fuzz|bench] <profile or folder>... [flags]

Tests any shimmy-compatible program from outside. A profile is a JSON file such as
  {"command": "./my-shim", "args": ["serve"], "skip": {"ws": "not built yet"}}

Commands:
  run      Every scenario (the default)
  stress   Mixed load, with workers killed, hung and made noisy
  fuzz     Damaged request bodies and worker replies
  bench    Speed and memory, of the first profile against the others and against the function alone

Flags:
  -f, --filter TEXT   Only what has this in its title, such as "cases:" or "[ws]". Repeat for more
  --json              Print JSON in place of Markdown
  --logs              Show the end of the program's log with each failure
  --jobs N            Checks at once (run: the CPU cores, up to 8; stress and fuzz: 1)
  --timeout SECONDS   For a scenario, or between two answers of a load (30)
  --seed N            stress and fuzz (1)
  --requests N        stress: over all wires (100000)
  --faults N          stress: over all wires (1 for every 150 requests)
  --bodies N          fuzz (5000)
  --replies N         fuzz: on each wire (150)
  --rounds N          bench: how often each program does each work (5)
  --seconds N         bench: for each load, and for the warm-up before it (2)
  --log-level LEVEL   bench: for every program (info)
  --chart FILE        bench: also write the ratios there, as an SVG

Exits with 0 if nothing failed, 1 if something did, and 2 for a bad flag or profile.
`;

type Job = { readonly profiles: readonly string[]; readonly json: boolean; readonly logs: boolean } & (
  | { readonly checks: readonly Check[]; readonly pace: Pace }
  | { readonly plan: Plan; readonly chart: string | undefined }
);

const LOG_LEVELS = ["debug", "info", "warn", "error"];
const NUMBER = { type: "string" } as const;
const OPTIONS = {
  help: { type: "boolean", short: "h" },
  filter: { type: "string", short: "f", multiple: true },
  json: { type: "boolean" },
  logs: { type: "boolean" },
  jobs: NUMBER,
  timeout: NUMBER,
  seed: NUMBER,
  requests: NUMBER,
  faults: NUMBER,
  bodies: NUMBER,
  replies: NUMBER,
  rounds: NUMBER,
  seconds: NUMBER,
  "log-level": { type: "string" },
  chart: { type: "string" },
} as const;

export function readCommandLine(args: string[]): Job | "help" {
  const { values, positionals } = parse(args);
  if (values.help) return "help";
  const number = (flag: keyof typeof OPTIONS, fallback: number, least = 1, most = 10_000_000) => {
    const given = values[flag];
    if (given === undefined) return fallback;
    if (/^\d+$/.test(String(given)) && Number(given) >= least && Number(given) <= most) return Number(given);
    throw new UsageError(
      `--${flag} is ${JSON.stringify(given)}; expected a whole number from ${least} to ${most}`,
    );
  };
  const seed = number("seed", 1, 0, 2 ** 32);
  const requests = number("requests", 100_000);
  const commands = new Map([
    ["run", SCENARIO_CHECKS],
    ["stress", stressChecks({ seed, requests, faults: number("faults", Math.ceil(requests / 150), 0) })],
    ["fuzz", fuzzChecks({ seed, bodies: number("bodies", 5000), replies: number("replies", 150) })],
  ]);

  const isNamed = positionals[0] === "bench" || commands.has(positionals[0] ?? "");
  const [command = "", ...profiles] = isNamed ? positionals : ["run", ...positionals];
  if (profiles.length === 0) throw new UsageError("name a profile or a folder of them; see shimtest --help");
  const { filter = [""], json = false, logs = false, chart, "log-level": logLevel = "info" } = values;
  const limitMs = 1000 * number("timeout", 30, 1, 86_400);

  if (command === "bench") {
    if (!LOG_LEVELS.includes(logLevel))
      throw new UsageError(
        `--log-level is ${JSON.stringify(logLevel)}; expected one of ${LOG_LEVELS.join(", ")}`,
      );
    const works = chosen(WORKS, ({ name }) => name, filter);
    const plan = {
      works,
      rounds: number("rounds", 5, 1, 100),
      seconds: number("seconds", 2, 1, 600),
      logLevel,
      limitMs,
    };
    return { profiles, json, logs, plan, chart };
  }
  if (chart !== undefined) throw new UsageError("--chart is only for bench");
  const jobs = number("jobs", command === "run" ? Math.min(8, availableParallelism()) : 1, 1, 64);
  return {
    profiles,
    json,
    logs,
    checks: chosen(commands.get(command) ?? [], titleOf, filter),
    pace: { jobs, limitMs },
  };
}

function chosen<T>(all: readonly T[], nameOf: (item: T) => string, filter: readonly string[]): T[] {
  const wanted = all.filter((item) =>
    filter.some((text) => nameOf(item).toLowerCase().includes(text.toLowerCase())),
  );
  if (wanted.length > 0) return wanted;
  throw new UsageError(`no title holds ${filter.map((text) => JSON.stringify(text)).join(" or ")}`);
}

function parse(args: string[]) {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true });
  } catch (error) {
    throw new UsageError(`${(error as Error).message.split(/\.\s/)[0]}; see shimtest --help`);
  }
}
