import { execFile, spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expectThat } from "../harness/expect.ts";
import type { Fixture } from "../harness/fixture.ts";
import { packagePath } from "../harness/package-path.ts";

interface WrkOptions {
  readonly url: string;
  readonly body: string;
  /** The exact body that every HTTP response must have. */
  readonly expected: string;
  readonly connections: number;
  readonly seconds: number;
}

export const hasWrk = () => spawnSync("wrk", ["--version"]).error === undefined;

/** Runs the load generator wrk for `seconds`. Throws if any HTTP response was wrong or missing. */
export async function runWrk(fixture: Fixture, { url, body, expected, connections, seconds }: WrkOptions) {
  const files = Object.entries({ body, expected }).map(([name, text]) => {
    writeFileSync(join(fixture.folder, name), text);
    return join(fixture.folder, name);
  });
  // -t is the number of threads. The Lua script reads the counters of only one thread.
  const flags = ["-t1", `-c${connections}`, `-d${seconds}s`, "--timeout", "60s"];
  const args = [...flags, "-s", packagePath("assets/verify-responses.lua"), url, "--", ...files];
  const running = promisify(execFile)("wrk", args, { signal: fixture.signal });
  const { stdout } = await fixture.waiter.track("wrk to finish", running);
  // The Lua script prints `summary <JSON>` on one line, followed by the first wrong HTTP response, if there was
  // one.
  const [, summary, firstWrongResponse] = /\nsummary (.*?)\n(.*)/s.exec(stdout) ?? [];
  if (!summary) throw new Error(`wrk printed no summary: ${stdout}`);
  const { responses, wrong, lost, spanSeconds, p50, p99, load } = JSON.parse(summary);
  expectThat(
    wrong === 0,
    `${wrong} of ${responses} HTTP responses differ from the expected body, such as ${firstWrongResponse?.trim()}`,
  );
  expectThat(lost === 0, `${lost} requests got no HTTP response`);
  expectThat(responses > 1, `there were too few HTTP responses in ${seconds} s; raise --seconds`);
  return {
    responses: responses as number,
    // The rate is measured from the first HTTP response to the last. Using the full duration would penalise a
    // slow program for the request that was still running at the end.
    rate: (responses - 1) / spanSeconds,
    // wrk reports latencies in microseconds.
    median: p50 / 1000,
    p99: p99 / 1000,
    // The fraction of one CPU core that wrk itself used.
    generatorLoad: load as number,
  };
}
