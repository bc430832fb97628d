import { availableParallelism } from "node:os";
import { parseArgs } from "node:util";
import { fuzzChecks } from "./fuzz/fuzz.ts";
import { SCENARIO_CHECKS } from "./scenarios/index.ts";
import { stressChecks } from "./stress/stress.ts";
import type { Pace } from "./suite/run-checks.ts";
import { type Check, titleOf } from "./suite/verdict.ts";
import { UsageError } from "./usage-error.ts";

export const HELP = `Usage: shimtest [run|stress|fuzz] <profile or folder>... [flags]

Tests any shimmy-compatible program from outside. A profile is a JSON file such as
  {"command": "./my-shim", "args": ["serve"], "skip": {"ws": "not built yet"}}

Commands:
  run      Every scenario (the default)
  stress   Mixed load, with workers killed, hung and made noisy
  fuzz     Damaged request bodies and worker replies

Flags:
  -f, --filter TEXT   Only what has this in its title, such as "cases:" or "[ws]". Repeat for more
  --json              Print the verdicts as JSON
  --logs              Show the end of the program's log with each failure
  --jobs N            Checks at once (run: the CPU cores, up to 8; else 1)
  --timeout SECONDS   For a scenario, or between two answers of a load (30)
  --seed N            stress and fuzz (1)
  --requests N        stress: over all wires (100000)
  --faults N          stress: over all wires (1 for every 150 requests)
  --bodies N          fuzz (5000)
  --replies N         fuzz: on each wire (150)

Exits with 0 if nothing failed, 1 if something did, and 2 for a bad flag or profile.
`;

export interface Job {
  readonly profiles: readonly string[];
  readonly checks: readonly Check[];
  readonly pace: Pace;
  readonly json: boolean;
  readonly logs: boolean;
}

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

  const [command = "", ...profiles] = commands.has(positionals[0] ?? "")
    ? positionals
    : ["run", ...positionals];
  if (profiles.length === 0) throw new UsageError("name a profile or a folder of them; see shimtest --help");
  const { filter = [""], json = false, logs = false } = values;
  const wanted = (check: Check) =>
    filter.some((text) => titleOf(check).toLowerCase().includes(text.toLowerCase()));
  const checks = commands.get(command)?.filter(wanted) ?? [];
  if (checks.length === 0)
    throw new UsageError(`no title holds ${filter.map((text) => JSON.stringify(text)).join(" or ")}`);
  const jobs = number("jobs", command === "run" ? Math.min(8, availableParallelism()) : 1, 1, 64);
  return { profiles, checks, pace: { jobs, limitMs: 1000 * number("timeout", 30, 1, 86_400) }, json, logs };
}

function parse(args: string[]) {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true });
  } catch (error) {
    throw new UsageError(`${(error as Error).message.split(/\.\s/)[0]}; see shimtest --help`);
  }
}
