import { expect, test } from "vitest";
import { compareReply } from "./compare.ts";

/** Returns the differences between the expected and the actual JSON text of one field of a result. */
function compare(expectedJson, actualJson) {
  const body = Buffer.from(`{"command":"eval","result":{"is_correct":true,"value":${actualJson}}}`);
  return compareReply({ expected: { fields: { value: expectedJson } } }, { body });
}

test.each([
  ["2", "2.0"],
  ["1.0e+3", "1000"],
  ['"é"', '"\\u00e9"'],
  ['{"a":1,"b":[null]}', '{"b":[null],"a":1}'],
])("the expected value %s matches the actual value %s", (expected, actual) => {
  expect(compare(expected, actual)).toEqual([]);
});

test.each([
  ["true", "1"],
  ["true", '"true"'],
  ["true", "false"],
  // These integers (2^53 + 1 and 2^53) would be equal as doubles.
  ["9007199254740993", "9007199254740992"],
  ["[1,2]", "[2,1]"],
  ['{"a":1}', '{"a":1,"b":2}'],
])("the expected value %s does not match the actual value %s", (expected, actual) => {
  expect(compare(expected, actual)).toEqual([{ expected: `value: ${expected}`, actual: `value: ${actual}` }]);
});

test("different strings that look the same are shown with Unicode escapes", () => {
  // Both strings look like é. The first is an e with a combining accent, and the second is one character.
  expect(compare('"e\u0301"', '"\u00e9"')).toEqual([
    { expected: 'value: "e\\u0301"', actual: expect.stringMatching(/^value: "\\u00e9" \(it looks the same/) },
  ]);
});

test.each([
  ["0.5", '{"is_correct":false,"partial_credit":0.50}', true],
  ["0", '{"is_correct":false}', true],
  ["1", '{"is_correct":true}', true],
  ["0", '{"is_correct":true}', false],
  ["0.5", '{"is_correct":false}', false],
  ["0", '{"is_correct":false,"partial_credit":"0"}', false],
])("whether the expected credit %s accepts %s is %j", (partial_credit, result, passes) => {
  const reply = { body: Buffer.from(`{"result":${result}}`) };
  expect(compareReply({ expected: { fields: { partial_credit } } }, reply).length === 0).toBe(passes);
});
