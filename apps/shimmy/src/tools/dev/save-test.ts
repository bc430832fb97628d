// Implements the playground's "Save as test" button. The test is appended to the YAML file as text, so the
// rest of the file stays exactly as its author wrote it.
import { appendFileSync, constants, lstatSync, readFileSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import {
  allFields,
  chunksToString,
  creditOf,
  kindOf,
  parseRequest,
  parseScalar,
  readArray,
} from "@shimmy/protocol/internal";
import { numberToYaml, stringToYaml } from "../test/scalars.ts";
import { decodeTestFile, parseTests, type TestCase } from "../test/test-file.ts";

const GROUP_TITLE = "Saved from the playground";
/** `O_NOFOLLOW` makes the write fail if the file is a symbolic link. */
const APPEND_FLAGS = constants.O_WRONLY | constants.O_APPEND | constants.O_CREAT | constants.O_NOFOLLOW;

/**
 * Adds a test to the file, and returns a message for the playground to show. `body` is a JSON object with two
 * fields: `request` is the JSON text of an `eval` request, and `result` is that request's result. `saveTest`
 * is synchronous, so that two saves cannot interleave.
 */
export function saveTest(file: string, body: Uint8Array, allowNullAnswer = false): string {
  const stats = lstatSync(file, { throwIfNoEntry: false });
  if (stats && !stats.isFile()) throw new Error(`${file} is a link or a folder, not a regular file`);
  const { text, encoding } = decodeTestFile(stats ? readFileSync(file) : Buffer.alloc(0));
  const existingTests = parseTests(file, text, allowNullAnswer);

  // Node cannot encode Windows-1252, so only ASCII is added to a file in that encoding.
  const item = formatTest(body, encoding === "windows-1252", allowNullAnswer);
  const newGroup = `---\ntitle: ${GROUP_TITLE}\ntests:\n${item}`;
  // This array has exactly one element, the new test.
  const addedTests = parseTests(file, newGroup).map(requestAndExpectation);
  const duplicate = existingTests.find((test) =>
    isDeepStrictEqual([requestAndExpectation(test)], addedTests),
  );
  if (duplicate) return `This test is already in ${file}, at line ${duplicate.line}.`;

  const wantedTests = [...existingTests.map(requestAndExpectation), ...addedTests];
  const lineEnding = /\r\n?|\n/.exec(text)?.[0] ?? "\n";
  const separator = text === "" || /[\r\n]$/.test(text) ? "" : "\n";
  // If the file ends with the playground's group, try to extend that group before starting a new one. The
  // author may have reformatted the file, so a candidate is written only if the file would then parse as the
  // old tests followed by the new one.
  const candidates = existingTests.at(-1)?.group === GROUP_TITLE ? [item, newGroup] : [newGroup];
  for (const candidate of candidates) {
    const addition = (separator + candidate).replaceAll("\n", lineEnding);
    const testsAfterSave = parseTestsOrEmpty(file, text + addition, allowNullAnswer);
    if (!isDeepStrictEqual(testsAfterSave.map(requestAndExpectation), wantedTests)) continue;
    // Node encodes UTF-16 only as little-endian, so the bytes are swapped for a big-endian file.
    const bytes = Buffer.from(addition, encoding.startsWith("utf-16") ? "utf16le" : "utf8");
    // Node accepts a numeric `flag`, but its type declarations do not.
    appendFileSync(file, encoding === "utf-16be" ? bytes.swap16() : bytes, { flag: APPEND_FLAGS as never });
    return `Saved in ${file}, at line ${testsAfterSave.at(-1)?.line}.`;
  }
  // If the file ends inside a `|` block with no final line break, adding the line break changes that block's
  // value.
  throw new Error(`adding to ${file} would change its last test; end the file with a line break`);
}

const requestAndExpectation = ({ command, inputs, expected }: TestCase) => ({ command, inputs, expected });

function parseTestsOrEmpty(file: string, text: string, allowNullAnswer: boolean): TestCase[] {
  try {
    return parseTests(file, text, allowNullAnswer);
  } catch {
    return [];
  }
}

/** Returns the test as an item of a YAML list. */
function formatTest(body: Uint8Array, asciiOnly: boolean, allowNullAnswer: boolean): string {
  // `Object(...)` turns null or undefined into an empty object, so that the destructuring cannot throw.
  const { request, result } = Object(JSON.parse(chunksToString([body])));
  const { is_correct: isCorrect, partial_credit: ownCredit, matched_case: matchedCase } = Object(result);
  if (typeof request !== "string" || typeof isCorrect !== "boolean")
    throw new Error("a test needs a request, and a result with a boolean is_correct");
  const { payload } = parseRequest("eval", Buffer.from(request), undefined, undefined, { allowNullAnswer });
  const fields = allFields(Buffer.concat(payload));
  const lines = ["response", "answer", "params"].flatMap((name) => {
    const value = fields.get(name);
    const yaml = value && jsonToYaml(value, asciiOnly);
    return !yaml || (name === "params" && yaml === "{}") ? [] : [`${name}: ${yaml}`];
  });
  const matchedCaseField = Number.isInteger(matchedCase) ? `, matched_case: ${matchedCase}` : "";
  // A correct result's `partial_credit` has no effect, and an invalid one is not worth expecting.
  const credit = !isCorrect && typeof ownCredit === "number" ? creditOf(result) : undefined;
  const creditField = credit === undefined ? "" : `, partial_credit: ${numberToYaml(String(credit))}`;
  lines.push(`expected_result: {is_correct: ${isCorrect}${creditField}${matchedCaseField}}`);
  return `  - ${lines.join("\n    ")}\n`;
}

/** Converts JSON text to one line of YAML, without parsing the numbers, so that 2.0 does not become 2. */
function jsonToYaml(json: Uint8Array, asciiOnly: boolean): string {
  const convert = (value: Uint8Array) => jsonToYaml(value, asciiOnly);
  switch (kindOf(json)) {
    case "object": {
      const fields = [...allFields(json)].map(
        ([key, value]) => `${stringToYaml(key, asciiOnly)}: ${convert(value)}`,
      );
      return `{${fields.join(", ")}}`;
    }
    case "array":
      return `[${readArray(json, Number.POSITIVE_INFINITY).map(convert).join(", ")}]`;
    case "string":
      return stringToYaml(String(parseScalar(json)), asciiOnly);
    case "number":
      return numberToYaml(chunksToString([json]));
    default:
      return chunksToString([json]);
  }
}
