// "Save as test". The test is appended as text, so the rest of the file stays exactly as its author wrote it.
import { appendFileSync, constants, lstatSync, readFileSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import {
  allFields,
  chunksToString,
  kindOf,
  parseRequest,
  parseScalar,
  readArray,
} from "@shimmy/protocol/internal";
import { numberToYaml, stringToYaml } from "../test/scalars.ts";
import { decodeTestFile, parseTests, type TestCase } from "../test/test-file.ts";

const GROUP_TITLE = "Saved from the playground";
const APPEND_FLAGS = constants.O_WRONLY | constants.O_APPEND | constants.O_CREAT | constants.O_NOFOLLOW;

/**
 * Adds a test to the file, and returns a message for the page. The body has `request`, the request's JSON
 * text, and its `result`. This is synchronous, so that two saves cannot interleave.
 */
export function saveTest(file: string, body: Uint8Array): string {
  const stats = lstatSync(file, { throwIfNoEntry: false });
  if (stats && !stats.isFile()) throw new Error(`${file} is a link or a folder, not a regular file`);
  const { text, encoding } = decodeTestFile(stats ? readFileSync(file) : Buffer.alloc(0));
  const before = parseTests(file, text);

  const item = formatTest(body, encoding === "windows-1252");
  const newGroup = `---\ntitle: ${GROUP_TITLE}\ntests:\n${item}`;
  const newTest = parseTests(file, newGroup).map(contentOf);
  const duplicate = before.find((test) => isDeepStrictEqual([contentOf(test)], newTest));
  if (duplicate) return `This test is already in ${file}, at line ${duplicate.line}.`;

  const lineEnding = /\r\n?|\n/.exec(text)?.[0] ?? "\n";
  const separator = text === "" || /[\r\n]$/.test(text) ? "" : "\n";
  // The last group may have been reformatted, so each addition is read back before it is written.
  for (const candidate of before.at(-1)?.group === GROUP_TITLE ? [item, newGroup] : [newGroup]) {
    const addition = (separator + candidate).replaceAll("\n", lineEnding);
    const after = parseOrNothing(file, text + addition);
    if (!isDeepStrictEqual(after.map(contentOf), [...before.map(contentOf), ...newTest])) continue;
    const bytes = Buffer.from(addition, encoding.startsWith("utf-16") ? "utf16le" : "utf8");
    appendFileSync(file, encoding === "utf-16be" ? bytes.swap16() : bytes, { flag: APPEND_FLAGS as never });
    return `Saved in ${file}, at line ${after.at(-1)?.line}.`;
  }
  throw new Error(`adding to ${file} would change its last test; end the file with a line break`);
}

const contentOf = ({ command, inputs, expected }: TestCase) => ({ command, inputs, expected });

function parseOrNothing(file: string, text: string): TestCase[] {
  try {
    return parseTests(file, text);
  } catch {
    return [];
  }
}

function formatTest(body: Uint8Array, asciiOnly: boolean): string {
  const { request, result } = Object(JSON.parse(chunksToString([body])));
  const { is_correct: isCorrect, matched_case: matchedCase } = Object(result);
  if (typeof request !== "string" || typeof isCorrect !== "boolean")
    throw new Error("a test needs a request and its mark");
  const fields = allFields(Buffer.concat(parseRequest("eval", Buffer.from(request)).payload));
  const lines = ["response", "answer", "params"].flatMap((name) => {
    const value = fields.get(name);
    const yaml = value && jsonToYaml(value, asciiOnly);
    return !yaml || (name === "params" && yaml === "{}") ? [] : [`${name}: ${yaml}`];
  });
  const withCase = Number.isInteger(matchedCase) ? `, matched_case: ${matchedCase}` : "";
  lines.push(`expected_result: {is_correct: ${isCorrect}${withCase}}`);
  return `  - ${lines.join("\n    ")}\n`;
}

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
