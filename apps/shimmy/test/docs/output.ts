// Compares a command's output with the output that a Markdown page shows for it.

/** Masks durations such as `12 ms` or `1.5s`, which differ from run to run. */
const withoutDurations = (line: string): string => line.replace(/\b\d[\d.]* ?m?s\b/g, "_ s").trimEnd();
const normalize = (lines: string[]): string[] => lines.map(withoutDurations).filter(Boolean);
const escapeRegExp = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

/**
 * Lists the lines that differ between the page (`shown`) and the command's output (`printed`). The order of
 * the lines is ignored, because stdout and stderr interleave.
 * In the page, `...` within a line matches any text. A line that is only `...` allows any number of extra
 * lines anywhere in the output.
 */
export function outputDifferences(shown: string[], printed: string): string[] {
  // A terminal does not show the byte-order mark of a CSV file.
  const unmatched = normalize(printed.replaceAll("\uFEFF", "").split("\n"));
  const expected = normalize(shown).filter((line) => line.trim() !== "...");
  const differences: string[] = [];
  for (const line of expected) {
    const pattern = new RegExp(`^${line.split("...").map(escapeRegExp).join(".*")}$`);
    const index = unmatched.findIndex((candidate) => pattern.test(candidate));
    if (index === -1) differences.push(`only in the page: ${line}`);
    else unmatched.splice(index, 1);
  }
  if (shown.some((line) => line.trim() === "...")) return differences;
  return [...differences, ...unmatched.map((line) => `only in the output: ${line}`)];
}
