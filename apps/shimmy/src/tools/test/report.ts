// Formats the results of `shimmy test`, for a terminal and as JUnit XML.
import { escapeControlCharacters } from "../../logging/formats.ts";
import type { Difference } from "./compare.ts";
import type { TestCase } from "./test-file.ts";

export interface TestResult {
  readonly test: TestCase;
  /** How the reply differs from the expectation. The list is empty if the test passed. */
  readonly differences: readonly Difference[];
  /** The function's whole result as JSON. A failure shows it, because feedback often explains the mark. */
  readonly result?: string | undefined;
  /** The lines of the stack trace, if the function threw an exception. */
  readonly traceback: readonly string[];
  readonly seconds: number;
}

const MAX_SHOWN_VALUE_LENGTH = 2000;

export const hasFailed = ({ differences }: TestResult) => differences.length > 0;

/** Returns the details of a failed test: its location, inputs, differences, result and traceback. */
function failureLines({ test, differences, result, traceback }: TestResult): string[] {
  const row = (label: string, value: string) =>
    label.padEnd(10) +
    (value.length > MAX_SHOWN_VALUE_LENGTH ? `${value.slice(0, MAX_SHOWN_VALUE_LENGTH)}…` : value);
  const inputs = Object.entries(test.inputs).filter(([name, json]) => name !== "params" || json !== "{}");
  return [
    row("at", `${test.file}:${test.line}`),
    ...(test.command === "eval" ? [] : [row("command", test.command)]),
    ...inputs.map(([name, json]) => row(name, json)),
    ...differences.flatMap(({ expected, actual }) => [row("expected", expected), row("actual", actual)]),
    // If the test expected an error, the "actual" row already shows the result.
    ...(result && "fields" in test.expected ? [row("result", result)] : []),
    ...traceback.map((line) => `| ${line}`),
  ].map(escapeControlCharacters);
}

/**
 * Formats one test's result for the terminal. `previous` is the result of the last test that was printed. The
 * first test of each group is preceded by the group's title.
 */
export function formatResult(result: TestResult, previous: TestResult | undefined): string {
  const { file, group, name } = result.test;
  const lines: string[] = [];
  const startsGroup = previous?.test.group !== group || previous.test.file !== file;
  if (previous && (startsGroup || hasFailed(previous))) lines.push("");
  if (startsGroup) lines.push(escapeControlCharacters(group));
  lines.push(`  ${hasFailed(result) ? "FAIL" : "ok  "}  ${escapeControlCharacters(name)}`);
  if (hasFailed(result)) lines.push(...failureLines(result).map((line) => `        ${line}`));
  return lines.join("\n");
}

export function formatSummary(results: readonly TestResult[]): string {
  const failed = results.filter(hasFailed).length;
  return `\n${results.length - failed} passed, ${failed} failed.`;
}

/**
 * Escapes text for XML. Control characters, lone surrogates (`\p{Cs}`), U+FFFE and U+FFFF are replaced,
 * because XML cannot hold them even as character references.
 */
function escapeXml(text: string): string {
  return escapeControlCharacters(text)
    .replace(/[\p{Cs}\ufffe\uffff]/gu, "\ufffd")
    .replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function formatAttributes(values: Record<string, string | number>): string {
  return Object.entries(values)
    .map(([name, value]) => `${name}="${escapeXml(String(value))}"`)
    .join(" ");
}

function formatJunitTestCase(result: TestResult): string {
  const { name, group, file, line } = result.test;
  const unclosedTag = `    <testcase ${formatAttributes({ name, classname: group, file, line, time: result.seconds.toFixed(3) })}`;
  const [firstDifference] = result.differences;
  if (!firstDifference) return `${unclosedTag}/>`;
  const message = `expected ${firstDifference.expected}, but got ${firstDifference.actual}`.slice(
    0,
    MAX_SHOWN_VALUE_LENGTH,
  );
  const details = failureLines(result).map(escapeXml).join("\n");
  return `${unclosedTag}>\n      <failure ${formatAttributes({ message })}>${details}</failure>\n    </testcase>`;
}

/**
 * Returns the JUnit XML report. Each file becomes a `<testsuite>`, and each group's title becomes a
 * `classname`.
 */
export function formatJunit(results: readonly TestResult[]): string {
  const counts = (subset: readonly TestResult[]) => ({
    tests: subset.length,
    failures: subset.filter(hasFailed).length,
  });
  const files = [...new Set(results.map(({ test }) => test.file))];
  const suites = files.flatMap((file) => {
    const inFile = results.filter(({ test }) => test.file === file);
    return [
      `  <testsuite ${formatAttributes({ name: file, ...counts(inFile) })}>`,
      ...inFile.map(formatJunitTestCase),
      "  </testsuite>",
    ];
  });
  const opening = `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites ${formatAttributes(counts(results))}>`;
  return [opening, ...suites, "</testsuites>\n"].join("\n");
}
