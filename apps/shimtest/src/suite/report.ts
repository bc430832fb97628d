// The verdicts as Markdown.
import { logLines, printable, section, table } from "./markdown.ts";
import { titleOf, type Verdict } from "./verdict.ts";

export function totalsOf(verdicts: readonly Verdict[]) {
  return groupBy(verdicts, ({ profile }) => profile).map(([profile, own]) => {
    const count = (wanted: Verdict["outcome"]) => own.filter(({ outcome }) => outcome === wanted).length;
    return { profile, passed: count("pass"), failed: count("fail"), skipped: count("skip") };
  });
}

export function formatReport(verdicts: readonly Verdict[], withLogs: boolean): string {
  const totals = totalsOf(verdicts);
  const rows = groupBy(verdicts, ({ group, name }) => `${group}: ${name}`).map(([scenario, all]) => [
    scenario,
    ...totals.map(({ profile }) => cellOf(all.filter((verdict) => verdict.profile === profile))),
  ]);
  const figures = verdicts.flatMap((each) =>
    each.outcome !== "skip" && each.figures.length > 0
      ? [`${itemFor(each)}: ${each.figures.join("; ")}`]
      : [],
  );
  const skips = verdicts.flatMap((each) =>
    each.outcome === "skip" ? [printable(`- ${each.profile}, ${each.feature}: ${each.reason}`)] : [],
  );
  const failures = verdicts.flatMap((each) => {
    if (each.outcome !== "fail") return [];
    return [`${itemFor(each)}: ${printable(each.message)}`, ...(withLogs ? logLines(each.log) : [])];
  });
  return [
    ...table(["Scenario", ...totals.map(({ profile }) => profile)], rows),
    "",
    ...section("Figures:", figures),
    ...section("Skipped:", [...new Set(skips)]),
    ...section("Failures:", failures),
    ...totals.map((sum) =>
      printable(`${sum.profile}: ${sum.passed} passed, ${sum.failed} failed, ${sum.skipped} skipped`),
    ),
    "",
  ].join("\n");
}

const itemFor = (verdict: Verdict) => printable(`- ${verdict.profile}, ${titleOf(verdict)}`);

/** One scenario's wires share a cell, which names them only where they differ. */
function cellOf(verdicts: readonly Verdict[]): string {
  const failed = verdicts.filter(({ outcome }) => outcome === "fail");
  const skipped = verdicts.flatMap((each) => (each.outcome === "skip" ? [each.feature] : []));
  const features = [...new Set(skipped)].join(", ");
  if (skipped.length === verdicts.length) return `skip (${features})`;
  if (failed.length === 0) return skipped.length > 0 ? `pass; skip (${features})` : "pass";
  return failed.length === verdicts.length ? "FAIL" : `FAIL (${failed.map(({ wire }) => wire).join(", ")})`;
}

function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): [string, T[]][] {
  const keys = [...new Set(items.map(keyOf))];
  return keys.map((key) => [key, items.filter((item) => keyOf(item) === key)]);
}
