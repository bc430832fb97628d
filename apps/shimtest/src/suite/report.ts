// Formats test results as Markdown or JSON. A profile describes one program under test.
import { indentLog, section, stripControlCharacters, table } from "./markdown.ts";
import { type TestResult, titleOf } from "./run-test.ts";

/** Counts each profile's passed, failed and skipped tests. */
function countByProfile(results: readonly TestResult[]) {
  return groupBy(results, ({ profile }) => profile).map(([profile, profileResults]) => {
    const count = (expected: TestResult["outcome"]) =>
      profileResults.filter(({ outcome }) => outcome === expected).length;
    return { profile, passed: count("pass"), failed: count("fail"), skipped: count("skip") };
  });
}

/**
 * Returns a Markdown table with a column for each profile, followed by the details and totals. If `withLogs`
 * is true, each failure is followed by its log.
 */
export function formatReport(results: readonly TestResult[], withLogs: boolean): string {
  const totals = countByProfile(results);
  const rows = groupBy(results, ({ group, name }) => `${group}: ${name}`).map(
    ([scenario, scenarioResults]) => [
      scenario,
      ...totals.map(({ profile }) =>
        formatCell(scenarioResults.filter((result) => result.profile === profile)),
      ),
    ],
  );
  const measurements = results.flatMap((result) =>
    result.outcome !== "skip" && result.measurements.length > 0
      ? [`${listItem(result)}: ${result.measurements.join("; ")}`]
      : [],
  );
  const skips = results.flatMap((result) =>
    result.outcome === "skip"
      ? [stripControlCharacters(`- ${result.profile}, ${result.feature}: ${result.reason}`)]
      : [],
  );
  const failures = results.flatMap((result) => {
    if (result.outcome !== "fail") return [];
    return [
      `${listItem(result)}: ${stripControlCharacters(result.message)}`,
      ...(withLogs ? indentLog(result.log) : []),
    ];
  });
  return [
    ...table(["Scenario", ...totals.map(({ profile }) => profile)], rows),
    "",
    ...section("Measurements:", measurements),
    // Many tests are skipped for the same feature and reason, so duplicate lines are removed.
    ...section("Skipped:", [...new Set(skips)]),
    ...section("Failures:", failures),
    ...totals.map((total) =>
      stripControlCharacters(
        `${total.profile}: ${total.passed} passed, ${total.failed} failed, ${total.skipped} skipped`,
      ),
    ),
    "",
  ].join("\n");
}

/**
 * Returns the `--json` output, in which `verdicts` are the test results, `wire` is a test's transport, and
 * `figures` are its measurements. Users rely on these field names, so keep them.
 */
export function toJsonReport(results: readonly TestResult[]) {
  const verdicts = results.map((result) => {
    const { profile, group, name, transport, outcome } = result;
    const common = { profile, group, name, wire: transport, outcome };
    if (result.outcome === "skip") return { ...common, feature: result.feature, reason: result.reason };
    const failure = result.outcome === "fail" && { message: result.message, log: result.log };
    return { ...common, figures: result.measurements, ...failure };
  });
  return { totals: countByProfile(results), verdicts };
}

const listItem = (result: TestResult) => stripControlCharacters(`- ${result.profile}, ${titleOf(result)}`);

/** Summarises one profile's results for a scenario. Failed transports are named unless every one failed. */
function formatCell(results: readonly TestResult[]): string {
  const failed = results.filter(({ outcome }) => outcome === "fail");
  const skippedFeatures = results.flatMap((result) => (result.outcome === "skip" ? [result.feature] : []));
  const features = [...new Set(skippedFeatures)].join(", ");
  if (skippedFeatures.length === results.length) return `skip (${features})`;
  if (failed.length === 0) return skippedFeatures.length > 0 ? `pass; skip (${features})` : "pass";
  return failed.length === results.length
    ? "FAIL"
    : `FAIL (${failed.map(({ transport }) => transport).join(", ")})`;
}

function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): [string, T[]][] {
  const keys = [...new Set(items.map(keyOf))];
  return keys.map((key) => [key, items.filter((item) => keyOf(item) === key)]);
}
