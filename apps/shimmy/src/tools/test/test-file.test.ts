import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../../../test/handlers.ts";
import { parseTests, readTestFile } from "./test-file.ts";

const EXPECTED = "expected_result: {is_correct: true}";
const fileWith = (...lines) => `tests:\n  - ${lines.join("\n    ")}\n`;

// Each JSON value is what PyYAML 6 reads.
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
  const [{ inputs }] = parseTests("t.yaml", fileWith(`response: ${yaml}`, "answer: a", EXPECTED));
  expect(inputs.response).toBe(json);
});

test("groups, sub-tests, aliases and our own keys are read, and empty groups are skipped", () => {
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
      - {response: 2/4, ${EXPECTED}}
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
  [["response: a", "answer: a", EXPECTED, "expected_error: b"], /not both/],
  [["response: a", EXPECTED], /^t.yaml:2: this test has no "answer"/],
  [["response: a", "answer: a", EXPECTED, "response: b"], /^t.yaml:5: this key is given twice/],
  [["answer: a", EXPECTED, "sub_tests: [{response: a}]"], /"expected_result" belongs in each of them/],
  [["command: chat", "response: a", EXPECTED], /"command" is "chat"; expected eval or preview/],
  [["response: a", "answer: a", "params: [1]", EXPECTED], /^t.yaml:4: "params" must have the form/],
  [['response: "\\sqrt{2}"', "answer: a", EXPECTED], /^t.yaml:2: .*single quotes/],
  [["response: .inf", "answer: a", EXPECTED], /JSON cannot hold .inf/],
  [["response: !A", "answer: a", EXPECTED], /put it in quotes/],
  [["response: {1, 2}", "answer: a", EXPECTED], /put it in quotes/],
  [["response: &loop [*loop]", "answer: a", EXPECTED], /contains itself/],
  [["response: a", "answer:\u00a0a", EXPECTED], /^t.yaml:3: .*non-breaking space/],
])("%j is an error", (lines, message) => {
  expect(() => parseTests("t.yaml", fileWith(...lines))).toThrow(message);
});

test("aliases that expand to billions of values are refused", () => {
  const levels = Array.from({ length: 12 }, (_, level) => `&a${level + 1} [${`*a${level}, `.repeat(9)}]`);
  const text = fileWith(`response: [&a0 x, ${levels.join(", ")}]`, "answer: a", EXPECTED);
  expect(() => parseTests("t.yaml", text)).toThrow("too many values");
});

const ACCENTED = fileWith("response: |", "  café", "  €", "answer: a", EXPECTED);

test.each([
  ["a byte-order mark", `\ufeff${ACCENTED}`, 0],
  ["CRLF", ACCENTED.replaceAll("\n", "\r\n"), 0],
  ["CR", ACCENTED.replaceAll("\n", "\r"), 0],
  ["UTF-16LE", Buffer.from(`\ufeff${ACCENTED}`, "utf16le"), 0],
  ["UTF-16BE and no byte-order mark", Buffer.from(ACCENTED, "utf16le").swap16(), 0],
  ["Windows-1252", Buffer.from(ACCENTED.replace("€", "\x80"), "latin1"), 1],
])("a file with %s gives the same test", async (_, content, warningCount) => {
  const warnings = [];
  const file = join(folderWith({ "t.yaml": content }), "t.yaml");
  const tests = await readTestFile(file, (message) => warnings.push(message));
  expect(tests).toMatchObject([{ line: 2, inputs: { response: '"café\\n€\\n"' } }]);
  expect(warnings).toHaveLength(warningCount);
});
