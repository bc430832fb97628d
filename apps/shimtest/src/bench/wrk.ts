import { execFile, spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expectThat } from "../harness/expect.ts";
import type { Trial } from "../harness/trial.ts";
import { inPackage } from "./functions.ts";

interface Load {
  readonly url: string;
  readonly body: string;
  /** The very text of a right answer. */
  readonly expected: string;
  readonly connections: number;
  readonly seconds: number;
}

export const hasWrk = () => spawnSync("wrk", ["--version"]).error === undefined;

/** Keeps every connection busy for a time. Throws if any answer was wrong or lost. */
export async function runWrk(trial: Trial, { url, body, expected, connections, seconds }: Load) {
  const files = Object.entries({ body, expected }).map(([name, text]) => {
    writeFileSync(join(trial.folder, name), text);
    return join(trial.folder, name);
  });
  const flags = ["-t1", `-c${connections}`, `-d${seconds}s`, "--timeout", "60s"];
  const args = [...flags, "-s", inPackage("assets/check.lua"), url, "--", ...files];
  const running = promisify(execFile)("wrk", args, { signal: trial.ending });
  const { stdout } = await trial.changes.track("the load to end", running);
  const [, figures = "{}", example] = /\nfigures (.*?)\n(.*)/s.exec(stdout) ?? [];
  const { answers, wrong, lost, span, p50, p99, load } = JSON.parse(figures);
  expectThat(wrong === 0, `${wrong} of ${answers} answers differ from the first, such as ${example?.trim()}`);
  expectThat(lost === 0, `${lost} requests got no answer`);
  expectThat(answers > 1, `there were too few answers in ${seconds} s; raise --seconds`);
  return {
    answers: answers as number,
    // From the first answer to the last, or a slow program would be charged for the one that was cut short.
    rate: (answers - 1) / span,
    median: p50 / 1000,
    p99: p99 / 1000,
    generatorLoad: load as number,
  };
}
