// The verdicts as Markdown, which reads well in a terminal too.
import { titleOf, type Verdict } from "./verdict.ts";

/** A program's text must not drive the terminal. */
export const printable = (text: string) => text.replace(/\p{Cc}+/gu, " ");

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
    const log = withLogs ? each.log.split("\n").map((line) => `      ${printable(line)}`) : [];
    return [`${itemFor(each)}: ${printable(each.message)}`, ...log];
  });
  const section = (title: string, lines: string[]) => (lines.length > 0 ? [title, "", ...lines, ""] : []);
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

function table(head: string[], rows: string[][]): string[] {
  const cells = [head, ...rows].map((row) => row.map((cell) => printable(cell).replaceAll("|", "\\|")));
  const widths = head.map((_, column) => Math.max(...cells.map((row) => row[column]?.length ?? 0)));
  const line = (row: string[]) =>
    `| ${row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(" | ")} |`;
  return cells
    .toSpliced(
      1,
      0,
      widths.map((width) => "-".repeat(width)),
    )
    .map(line);
}

function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): [string, T[]][] {
  const keys = [...new Set(items.map(keyOf))];
  return keys.map((key) => [key, items.filter((item) => keyOf(item) === key)]);
}
