import { join } from "node:path";
import { skipInQuickRun } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import { createFolderWith } from "../../../test/handlers.ts";
import { parseTests, readTestFile } from "./test-file.ts";

const EXPECTS_CORRECT = "expected_result: {is_correct: true}";
/** Returns the text of a test file that has one test with these lines. The test starts on line 2. */
const fileWith = (...lines) => `tests:\n  - ${lines.join("\n    ")}\n`;

// shimmy must read values as Python's PyYAML does. Each expected value is PyYAML 6's result, written as JSON.
test.each([
  ["yes", "true"],
  ["Off", "false"],
  ["y", '"y"'],
  ["n", '"n"'],
  ["1e3", '"1e3"'],
  ["1.0e3", '"1.0e3"'],
  ["1.0e+3", "1.0e+3"],
  ["2.0", "2.0"],
  ["2.", "2.0"],
  [".5", "0.5"],
  ["-.5", '"-.5"'],
  ["12345678901234567890123", "12345678901234567890123"],
  ["1_000", "1000"],
  ["010", "8"],
  ["008", '"008"'],
  ["0x1F", "31"],
  ["1:30", "90"],
  ["3/4", '"3/4"'],
  ["~", "null"],
  ['"2.0"', '"2.0"'],
  ["!!str yes", '"yes"'],
  ["!!float 2", "2.0"],
  ["[2.0, {y: no}]", '[2.0,{"y":false}]'],
])("the YAML value %s is sent as %s", (yaml, json) => {
  const [{ inputs }] = parseTests("t.yaml", fileWith(`response: ${yaml}`, "answer: a", EXPECTS_CORRECT));
  expect(inputs.response).toBe(json);
});

test("reads groups, sub-tests, aliases, merge keys, command and expected_error, and skips empty groups", () => {
  // Each YAML document is one group of tests. Only the group "Fractions" has any tests.
  const text = `---
---
title: Not written yet
---
title: Fractions
tests:
  - description: Halves
    answer: 1/2
    params: &loose {rtol: 0.1}
    exclude_from_docs: true
    sub_tests:
      - {response: 2/4, ${EXPECTS_CORRECT}}
      - {description: Zero, response: 1/0, expected_error: zero}
  - command: preview
    response: x
    params: {<<: *loose, latex: yes}
    expected_result: {preview: x}
---
`;
  const shared = { group: "Fractions", file: "t.yaml" };
  expect(parseTests("t.yaml", text)).toEqual([
    {
      ...shared,
      line: 12,
      name: 'Halves > response "2/4"',
      command: "eval",
      inputs: { response: '"2/4"', answer: '"1/2"', params: '{"rtol":0.1}' },
      expected: { fields: { is_correct: "true" } },
    },
    expect.objectContaining({ line: 13, name: "Halves > Zero", expected: { errorText: "zero" } }),
    expect.objectContaining({
      command: "preview",
      inputs: { response: '"x"', params: '{"rtol":0.1,"latex":true}' },
    }),
  ]);
});

test.each([
  [["response: a", "answer: a", "expected_results: {a: 1}"], /^t.yaml:4: .*did you mean "expected_result"/],
  [["response: a", "answer: a"], /^t.yaml:2: this test expects nothing/],
  [["response: a", "answer: a", "expected_result: {}"], /^t.yaml:2: this test expects nothing/],
  [["response: a", "answer: a", 'expected_error: ""'], /^t.yaml:2: this test expects nothing/],
  [["answer: a", "sub_tests: []"], /^t.yaml:2: this test expects nothing/],
  [["response: a", "answer: a", EXPECTS_CORRECT, "expected_error: b"], /not both/],
  [["response: a", EXPECTS_CORRECT], /^t.yaml:2: this test has no "answer"/],
  [["response: a", "answer: a", EXPECTS_CORRECT, "response: b"], /^t.yaml:5: this key is given twice/],
  [["answer: a", EXPECTS_CORRECT, "sub_tests: [{response: a}]"], /"expected_result" belongs in each of them/],
  [["command: chat", "response: a", EXPECTS_CORRECT], /"command" is "chat"; expected eval or preview/],
  [["response: a", "answer: a", "params: [1]", EXPECTS_CORRECT], /^t.yaml:4: "params" must have the form/],
  [['response: "\\sqrt{2}"', "answer: a", EXPECTS_CORRECT], /^t.yaml:2: .*single quotes/],
  [["response: .inf", "answer: a", EXPECTS_CORRECT], /JSON cannot hold .inf/],
  // Without quotes, YAML reads `!A` as a tag, and `{1, 2}` as a mapping whose keys have no values.
  [["response: !A", "answer: a", EXPECTS_CORRECT], /put it in quotes/],
  [["response: {1, 2}", "answer: a", EXPECTS_CORRECT], /put it in quotes/],
  [["response: !!int 1.5", "answer: a", EXPECTS_CORRECT], /1.5 cannot be read as a !!int/],
  [["response: &loop [*loop]", "answer: a", EXPECTS_CORRECT], /contains itself/],
  [["response: a", "answer:\u00a0a", EXPECTS_CORRECT], /^t.yaml:3: .*non-breaking space/],
])("a test with the lines %j is rejected", (lines, message) => {
  expect(() => parseTests("t.yaml", fileWith(...lines))).toThrow(message);
});

test("aliases that expand to billions of values are rejected", () => {
  // Each of the 12 levels is a list of 9 aliases to the level below, which gives 9^12 values.
  const levels = Array.from({ length: 12 }, (_, level) => `&a${level + 1} [${`*a${level}, `.repeat(9)}]`);
  const text = fileWith(`response: [&a0 x, ${levels.join(", ")}]`, "answer: a", EXPECTS_CORRECT);
  expect(() => parseTests("t.yaml", text)).toThrow("too many values");
});

test("aliases that expand to very many empty lists are rejected", () => {
  skipInQuickRun();
  const response = `response: [&lists [${"[], ".repeat(5000)}], ${"*lists, ".repeat(5000)}]`;
  const text = fileWith(response, "answer: a", EXPECTS_CORRECT);
  expect(() => parseTests("t.yaml", text)).toThrow("too many values");
});

const NON_ASCII_FILE = fileWith("response: |", "  café", "  €", "answer: a", EXPECTS_CORRECT);

// Each row has a description, the file's content and the expected number of warnings.
test.each([
  ["a byte-order mark", `\ufeff${NON_ASCII_FILE}`, 0],
  ["CRLF", NON_ASCII_FILE.replaceAll("\n", "\r\n"), 0],
  ["CR", NON_ASCII_FILE.replaceAll("\n", "\r"), 0],
  ["UTF-16LE", Buffer.from(`\ufeff${NON_ASCII_FILE}`, "utf16le"), 0],
  ["UTF-16BE and no byte-order mark", Buffer.from(NON_ASCII_FILE, "utf16le").swap16(), 0],
  // Windows-1252 is like Latin-1, but has € at 0x80. Reading a file in this encoding gives a warning.
  ["Windows-1252", Buffer.from(NON_ASCII_FILE.replace("€", "\x80"), "latin1"), 1],
])("a test file with %s is read the same as plain UTF-8", async (_, content, warningCount) => {
  const warnings = [];
  const file = join(createFolderWith({ "t.yaml": content }), "t.yaml");
  const tests = await readTestFile(file, (message) => warnings.push(message));
  expect(tests).toMatchObject([{ line: 2, inputs: { response: '"café\\n€\\n"' } }]);
  expect(warnings).toHaveLength(warningCount);
});

// Each expected value is PyYAML 6's result.
test.each([
  ['"a\nb"', '"a b"'],
  ["'a\n\n  - b: ''c'''", `"a\\n- b: 'c'"`],
  ['"a\\\n b" # note', '"ab"'],
  ["[1,\n2, [a\nb, 'c\nd'], # it's ]\n]", '[1,2,["a b","c d"]]'],
  ['{a: 1,\n  b: "x"\n}', '{"a":1,"b":"x"}'],
  ['|\n      "a\n      [b', '"\\"a\\n[b\\n"'],
])("the value %j may continue on lines that are indented less than its key", (yaml, json) => {
  const text = fileWith(`response: ${yaml}`, `answer: ${yaml}`, EXPECTS_CORRECT);
  const secondTest = `  - {response: a, answer: a, ${EXPECTS_CORRECT}}`;
  expect(parseTests("t.yaml", text + secondTest)).toMatchObject([
    { inputs: { response: json, answer: json } },
    { line: text.split("\n").length },
  ]);
});

test("a quote that is never closed is reported where it opens", () => {
  const text = fileWith('response: "a', 'answer: "b"', EXPECTS_CORRECT);
  expect(() => parseTests("t.yaml", text)).toThrow(/^t.yaml:2: .*quote/);
});

test.each([
  [String.raw`"\frac{1}{2}"`, "\frac{1}{2}", 1],
  [String.raw`"2\times 3"`, "2\times 3", 1],
  [String.raw`"\nu"`, "\nu", 1],
  [String.raw`"\\frac{1}{2}"`, "\\frac{1}{2}", 0],
  [String.raw`'\frac{1}{2}'`, "\\frac{1}{2}", 0],
  [String.raw`"if a:\n\tb\ne = 2"`, "if a:\n\tb\ne = 2", 0],
])("the string %s is read as YAML says, with a warning if it looks like LaTeX", (yaml, text, count) => {
  const warnings = [];
  const content = fileWith(`response: ${yaml}`, "answer: a", EXPECTS_CORRECT);
  const [{ inputs }] = parseTests("t.yaml", content, false, (warning) => warnings.push(warning));
  expect(JSON.parse(inputs.response)).toBe(text);
  expect(warnings).toEqual(Array(count).fill(expect.stringMatching(/^t.yaml:2: .*single quotes/)));
});

test("a mapping with very many keys can be read and merged", () => {
  skipInQuickRun();
  const keys = Array.from({ length: 130_000 }, (_, index) => `k${index}: a`);
  const text = fileWith(`response: {<<: {${keys.join(", ")}}}`, "answer: a", EXPECTS_CORRECT);
  expect(Object.keys(JSON.parse(parseTests("t.yaml", text)[0].inputs.response))).toHaveLength(keys.length);
});
