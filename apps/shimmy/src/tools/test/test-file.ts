// Reads test files such as `eval_tests.yaml`. Each YAML document in a file is one group of tests:
//
//   title: Fractions
//   tests:
//     - {response: "2/4", answer: "1/2", expected_result: {is_correct: true}}
//
// A test may instead list several responses under `sub_tests`, which share its answer and params.
import { isUtf8 } from "node:buffer";
import { join } from "node:path";
import { encodingFromByteOrderMark } from "@shimmy/protocol/internal";
import type { Node } from "yaml";
import { guessUtf16 } from "../../input/guess-utf16.ts";
import { readInput } from "../../input/open-input.ts";
import type { Settings } from "../../settings/settings.ts";
import { UsageError } from "../../usage-error.ts";
import { YamlReader } from "./yaml-reader.ts";

/** One request and its expected result. Values are JSON text, so that numbers stay as they were written. */
export interface TestCase {
  readonly file: string;
  readonly line: number;
  /** The title of the test's group, or the file's path if the group has no title. */
  readonly group: string;
  readonly name: string;
  readonly command: "eval" | "preview";
  /** The fields of the request: `response`, `params` and, for `eval`, `answer`. */
  readonly inputs: Readonly<Record<string, string>>;
  /** Either some fields of the result, or text that the error message must contain. */
  readonly expected: { readonly fields: Readonly<Record<string, string>> } | { readonly errorText: string };
}

type Fields = ReadonlyMap<string, Node>;

const MAX_FILE_BYTES = 16 * 2 ** 20;
/** A test with `sub_tests` may not have these keys itself, because each sub-test has its own. */
const PER_RESPONSE_KEYS = ["response", "expected_result", "expected_error"];
// shimmy ignores `exclude_from_docs`. The key is accepted so that files written for Lambda Feedback's
// auto-tests library, whose format this is, run unchanged.
const SUB_TEST_KEYS = ["description", "command", ...PER_RESPONSE_KEYS, "exclude_from_docs"];
const TEST_KEYS = [...SUB_TEST_KEYS, "answer", "params", "sub_tests"];

export const defaultTestFile = ({ cwd }: Pick<Settings, "cwd">) => join(cwd || ".", "eval_tests.yaml");

export function requestBodyOf({ inputs }: TestCase): Buffer {
  const fields = Object.entries(inputs).map(([name, json]) => `"${name}":${json}`);
  return Buffer.from(`{${fields.join(",")}}`);
}

/** Throws a `UsageError` if the file cannot be read or has a mistake in it. */
export async function readTestFile(
  file: string,
  warn: (message: string) => void,
  allowNullAnswer = false,
): Promise<TestCase[]> {
  return parseTests(file, await readYamlText(file, warn), allowNullAnswer, warn);
}

/** Reads and decodes a YAML file. Throws a `UsageError` if it cannot be read. */
export async function readYamlText(file: string, warn: (message: string) => void): Promise<string> {
  const bytes = await readInput(file, MAX_FILE_BYTES);
  if (!bytes) throw new UsageError(`${file} is larger than 16 MB; split it into several files`);
  const { text, encoding } = decodeTestFile(bytes);
  if (encoding === "windows-1252") warn(`${file} is not valid UTF-8, so it is read as Windows-1252`);
  return text;
}

export function decodeTestFile(bytes: Buffer) {
  const encoding =
    encodingFromByteOrderMark(bytes) ??
    guessUtf16(bytes.subarray(0, 2)) ??
    (isUtf8(bytes) ? "utf-8" : "windows-1252");
  const decoder = new TextDecoder(encoding);
  // Without `stream`, some Node versions read windows-1252 as Latin-1.
  return { text: decoder.decode(bytes, { stream: true }) + decoder.decode(), encoding };
}

export function parseTests(
  file: string,
  text: string,
  allowNullAnswer = false,
  warn?: (message: string) => void,
): TestCase[] {
  if (text.includes("\0")) throw new UsageError(`${file} is not a YAML file in UTF-8 or UTF-16`);
  const yaml = new YamlReader(file, text);
  for (const warning of yaml.warnings) warn?.(warning);
  return yaml.roots.flatMap((root) => {
    const fields = yaml.mapping(root, "a group of tests", ["title", "tests"]);
    const tests = fields.get("tests");
    if (!tests) return [];
    const group = readOneLineText(yaml, fields, "title") || file;
    return yaml
      .list(tests, '"tests"')
      .flatMap((node) => readTest(yaml, node, allowNullAnswer).map((test) => ({ file, group, ...test })));
  });
}

/** Reads one item of a `tests` list. Returns one test, or one for each of its sub-tests. */
function readTest(
  yaml: YamlReader,
  node: Node,
  allowNullAnswer: boolean,
): Omit<TestCase, "file" | "group">[] {
  const fields = yaml.mapping(node, "a test", TEST_KEYS);
  const description = readOneLineText(yaml, fields, "description");
  const subTests = fields.get("sub_tests");
  if (!subTests) {
    const test = readRequestAndExpectation(yaml, node, fields, allowNullAnswer);
    return [{ ...test, name: description || nameFromResponse(test) }];
  }

  const misplacedKey = PER_RESPONSE_KEYS.find((key) => fields.has(key));
  if (misplacedKey)
    throw yaml.error(node, `this test has "sub_tests", so "${misplacedKey}" belongs in each of them`);
  const subNodes = yaml.list(subTests, '"sub_tests"');
  if (subNodes.length === 0)
    throw yaml.error(node, 'this test expects nothing, because "sub_tests" is empty');
  return subNodes.map((subNode) => {
    const subFields = yaml.mapping(subNode, "a sub-test", SUB_TEST_KEYS);
    const subTest = readRequestAndExpectation(
      yaml,
      subNode,
      new Map([...fields, ...subFields]),
      allowNullAnswer,
    );
    const label = readOneLineText(yaml, subFields, "description") || nameFromResponse(subTest);
    return { ...subTest, name: description ? `${description} > ${label}` : label };
  });
}

/** The name for a test that has no description. It shows the start of the response. */
const nameFromResponse = ({ inputs }: Pick<TestCase, "inputs">) =>
  `response ${inputs.response?.slice(0, 60)}`;

/** Returns a field's text on one line, or an empty string if the field is missing. */
function readOneLineText(yaml: YamlReader, fields: Fields, key: string): string {
  const node = fields.get(key);
  return node ? yaml.text(node, `"${key}"`).replace(/\s+/g, " ").trim() : "";
}

function readRequestAndExpectation(
  yaml: YamlReader,
  node: Node,
  fields: Fields,
  allowNullAnswer: boolean,
): Omit<TestCase, "file" | "group" | "name"> {
  const command = readOneLineText(yaml, fields, "command") || "eval";
  if (command !== "eval" && command !== "preview")
    throw yaml.error(
      fields.get("command") ?? node,
      `"command" is ${JSON.stringify(command)}; expected eval or preview`,
    );

  const inputs: Record<string, string> = {};
  for (const key of command === "eval" ? ["response", "answer"] : ["response"]) {
    const value = fields.get(key);
    if (!value && !(key === "answer" && allowNullAnswer)) throw yaml.error(node, `this test has no "${key}"`);
    inputs[key] = value ? yaml.json(value) : "null";
  }
  const params = fields.get("params");
  inputs.params = params && !yaml.isNull(params) ? yaml.json(params) : "{}";
  if (!inputs.params.startsWith("{"))
    throw yaml.error(params ?? node, '"params" must have the form "key: value"');
  return { line: yaml.lineOf(node), command, inputs, expected: readExpectation(yaml, node, fields) };
}

function readExpectation(yaml: YamlReader, node: Node, fields: Fields): TestCase["expected"] {
  const [result, error] = ["expected_result", "expected_error"].map((key) => {
    const value = fields.get(key);
    return value && !yaml.isNull(value) ? value : undefined;
  });
  if (result && error) throw yaml.error(node, 'give "expected_result" or "expected_error", not both');
  const errorText = error && yaml.text(error, '"expected_error"').trim();
  if (errorText) return { errorText };
  const expected = result ? [...yaml.mapping(result, '"expected_result"')] : [];
  if (expected.length === 0)
    throw yaml.error(
      node,
      'this test expects nothing; add, for example, "expected_result: {is_correct: true}"',
    );
  return { fields: Object.fromEntries(expected.map(([name, value]) => [name, yaml.json(value)])) };
}
