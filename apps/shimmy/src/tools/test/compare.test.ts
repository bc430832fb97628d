import { expect, test } from "vitest";
import { compareReply } from "./compare.ts";

function compare(expectedJson, actualJson) {
  const body = Buffer.from(`{"command":"eval","result":{"is_correct":true,"value":${actualJson}}}`);
  return compareReply({ expected: { fields: { value: expectedJson } } }, { body });
}

test.each([
  ["2", "2.0"],
  ["1.0e+3", "1000"],
  ['"é"', '"\\u00e9"'],
  ['{"a":1,"b":[null]}', '{"b":[null],"a":1}'],
])("%s equals %s", (expected, actual) => {
  expect(compare(expected, actual)).toEqual([]);
});

test.each([
  ["true", "1"],
  ["true", '"true"'],
  ["true", "false"],
  ["9007199254740993", "9007199254740992"],
  ["[1,2]", "[2,1]"],
  ['{"a":1}', '{"a":1,"b":2}'],
])("%s differs from %s", (expected, actual) => {
  expect(compare(expected, actual)).toEqual([{ expected: `value: ${expected}`, actual: `value: ${actual}` }]);
});

test("texts that look the same are shown with escapes", () => {
  expect(compare('"e\u0301"', '"\u00e9"')).toEqual([
    { expected: 'value: "e\\u0301"', actual: expect.stringMatching(/^value: "\\u00e9" \(it looks the same/) },
  ]);
});
