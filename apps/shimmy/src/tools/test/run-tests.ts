// Implements `shimmy test`, which sends the requests in YAML test files to the evaluation function and
// compares each reply with what the file expects.
import { existsSync, statSync, writeFileSync } from "node:fs";
import { runUntilStopSignal } from "../../runtime/stop-signals.ts";
import type { Settings } from "../../settings/settings.ts";
import { UsageError } from "../../usage-error.ts";
import { openClient } from "../clients/open-client.ts";
import type { ClientArgs } from "../clients/options.ts";
import { describeDifference, describeKeptFeedback } from "../clients/repeat.ts";
import { tracebackLines } from "../describe-error.ts";
import type { FunctionClient, LocalReply } from "../local-client.ts";
import { runInOrder } from "../run-in-order.ts";
import { Terminal } from "../terminal.ts";
import { compareReply, resultOf } from "./compare.ts";
import { formatJunit, formatResult, formatSummary, hasFailed, type TestResult } from "./report.ts";
import { defaultTestFile, readTestFile, requestBodyOf, type TestCase } from "./test-file.ts";

interface TestArgs extends ClientArgs {
  /** The paths of the test files. If the list is empty, the default test file is used. */
  readonly files: readonly string[];
  /** The path at which to write a JUnit XML report, if one is wanted. */
  readonly junit: string | undefined;
}

/** Runs the tests in the files, and prints their results. Resolves to the exit status. */
export async function runTests(args: TestArgs, settings: Settings): Promise<number> {
  const { files: givenFiles, junit } = args;
  const files = givenFiles.length > 0 ? givenFiles : [requireDefaultFile(settings)];
  const terminal = new Terminal();
  const warn = (message: string) => terminal.printLine(`shimmy: ${message}`);
  const testsByFile = await Promise.all(
    files.map((file) => readTestFile(file, warn, settings["allow-null-answer"])),
  );
  if (junit !== undefined) {
    if (files.some((file) => isSameFile(file, junit)))
      throw new UsageError(
        `--junit would overwrite the tests in ${JSON.stringify(junit)}; name another file`,
      );
    // An empty report is written first, to detect an unwritable path before the tests run. This also ensures
    // that an interrupted run does not leave an earlier run's results in the file.
    writeJunitReport(junit, []);
  }
  const emptyFiles = files.filter((_, index) => testsByFile[index]?.length === 0);
  if (emptyFiles.length > 0) {
    warn(`no tests were found in ${emptyFiles.join(", ")}`);
    await terminal.flush();
    return 1;
  }

  const tests = testsByFile.flat();
  const client = await openClient(settings, args, {
    onEvent: (event) => terminal.printEvent(event),
  });
  async function runAndReport(): Promise<number> {
    let results: TestResult[];
    if (await client.started()) results = await runAndPrint(tests, client, settings["max-workers"], warn);
    else {
      warn("no tests were run, because the function cannot start");
      // Every test is recorded as failed, for the JUnit report and the exit status.
      const differences = [{ expected: "a reply", actual: "a function that cannot start" }];
      results = tests.map((test) => ({ test, differences, traceback: [], seconds: 0 }));
    }
    if (junit !== undefined) writeJunitReport(junit, results);
    return results.some(hasFailed) ? 1 : 0;
  }
  try {
    return await runUntilStopSignal(runAndReport());
  } finally {
    await client.close();
    await terminal.flush();
  }
}

async function runAndPrint(
  tests: TestCase[],
  client: FunctionClient,
  workers: number,
  warn: (message: string) => void,
): Promise<TestResult[]> {
  // The tests continue if stdout is closed, because the exit status and the JUnit report are still useful.
  process.stdout.on("error", () => {});
  const print = (text: string) => new Promise((resolve) => process.stdout.write(`${text}\n`, resolve));
  const results: TestResult[] = [];
  await runInOrder(tests, {
    workers,
    async run(test): Promise<TestResult> {
      const start = performance.now();
      const sent = await client.send({ command: test.command, body: requestBodyOf(test) });
      const seconds = (performance.now() - start) / 1000;
      // With --repeat, every reply must pass, and the first that does not is shown.
      const fails = (reply: LocalReply) => compareReply(test, reply).length > 0;
      const reply = sent.repeats?.reused.find(fails) ?? sent;
      const variation =
        sent.repeats &&
        describeDifference(sent.repeats, "results", (each) => (fails(each) ? "failed" : "passed"));
      const keptFeedback = variation ? undefined : describeKeptFeedback(sent.repeats);
      if (keptFeedback) warn(`${test.file}:${test.line}: ${keptFeedback}`);
      return {
        test,
        differences: [
          ...compareReply(test, reply),
          ...(variation ? [{ expected: "the same result each time", actual: variation }] : []),
        ],
        result: resultOf(reply),
        traceback: tracebackLines(reply.error),
        seconds,
      };
    },
    async onResult(_, result) {
      await print(formatResult(result, results.at(-1)));
      results.push(result);
    },
  });
  await print(formatSummary(results));
  return results;
}

function requireDefaultFile(settings: Settings): string {
  const file = defaultTestFile(settings);
  if (existsSync(file)) return file;
  throw new UsageError(
    `there is no ${file}; name a test file, or create one with "Save as test" in shimmy dev`,
  );
}

/** Whether two paths lead to the same existing file, even through a link. */
function isSameFile(a: string, b: string): boolean {
  if (!existsSync(a) || !existsSync(b)) return false;
  const [first, second] = [statSync(a, { bigint: true }), statSync(b, { bigint: true })];
  return first.dev === second.dev && first.ino === second.ino;
}

function writeJunitReport(file: string, results: readonly TestResult[]): void {
  try {
    writeFileSync(file, formatJunit(results));
  } catch (cause) {
    throw new UsageError(`--junit ${JSON.stringify(file)} cannot be written: ${(cause as Error).message}`, {
      cause,
    });
  }
}
