import { expect, test } from "vitest";
import { errorOf } from "../../test/helpers.ts";
import { chunksToString, parseRequest } from "../internal.ts";

const body = (response) => `{"response":"${response}","params":{}}`;
const TEXT = "é€😀";
const BOM = "\ufeff";

const utf8 = (text) => Buffer.from(text);
const utf16le = (text) => Buffer.from(text, "utf16le");
const utf16be = (text) => utf16le(text).swap16();
const rawBytes = (text) => Buffer.from(text, "latin1");

test.each([
  ["UTF-8", utf8(body(TEXT)), undefined, TEXT],
  ["UTF-8 with a BOM", utf8(BOM + body(TEXT)), undefined, TEXT],
  ["UTF-8 by another name", utf8(body(TEXT)), "UTF8", TEXT],
  ["Windows line ends", utf8(`\r\n{\r\n\t"response" : "${TEXT}"\r\n}\r\n`), undefined, TEXT],
  ["UTF-16LE with a BOM", utf16le(`${BOM}${body(TEXT)}\r\n`), undefined, TEXT],
  ["UTF-16BE with a BOM", utf16be(BOM + body(TEXT)), undefined, TEXT],
  ["UTF-16LE by its charset", utf16le(body(TEXT)), "UTF-16LE", TEXT],
  ["UTF-16BE by its charset", utf16be(body(TEXT)), "utf-16be", TEXT],
  ["little-endian bytes called UTF-16", utf16le(body(TEXT)), "utf-16", TEXT],
  ["big-endian bytes called UTF-16", utf16be(body(TEXT)), "utf-16", TEXT],
  ["a UTF-16 BOM and another charset", utf16le(BOM + body(TEXT)), "utf-8", TEXT],
  ["a UTF-8 BOM and another charset", utf8(BOM + body(TEXT)), "iso-8859-1", TEXT],
  ["a BOM inside a string", utf16le(BOM + body(BOM)), undefined, BOM],
  ["Latin-1", rawBytes(body("\xe9")), "ISO-8859-1", "é"],
  ["windows-1252", rawBytes(body("\x80\x93")), "windows-1252", "€“"],
  ["Shift JIS, where a character can end in a backslash", rawBytes(body("\x95\x5c")), "shift_jis", "表"],
  ["ASCII", rawBytes(body("x")), "us-ascii", "x"],
])("a body in %s is converted to UTF-8", (_, bytes, charset, response) => {
  expect(chunksToString(parseRequest("preview", bytes, charset).payload)).toBe(body(response));
});

test.each([
  ["Latin-1 with no charset", rawBytes(body("\xe9")), undefined, "not valid UTF-8 at line 1, column 14"],
  ["Latin-1 called UTF8", rawBytes(body("\xe9")), "utf8", "not valid UTF8"],
  ["Latin-1 called ASCII", rawBytes(body("\xe9")), "ascii", "not valid ASCII"],
  ["a bad byte outside a string", rawBytes("[\xe9]"), undefined, "not valid UTF-8"],
  ["half a surrogate pair", utf16le(BOM + body("\ud83d")), undefined, "not valid UTF-16LE"],
  ["half a UTF-16 unit", utf16be(BOM + body("x")).subarray(0, -1), undefined, "not valid UTF-16BE"],
  ["UTF-16 with no BOM or charset", utf16le(body("x")), undefined, "UTF-16 needs a byte-order mark"],
  ["nothing but a BOM", utf8(BOM), undefined, "it is empty"],
])("a body of %s is rejected", (_, bytes, charset, message) => {
  expect(errorOf(() => parseRequest("preview", bytes, charset))).toEqual({
    code: "INVALID_JSON",
    message: expect.stringContaining(message),
  });
});

test.each([
  ["ebcdic", utf8("{}"), "EBCDIC"],
  ["utf-32le", Buffer.of(0xff, 0xfe, 0, 0, 0x31, 0, 0, 0), undefined],
  ["utf-32be", Buffer.of(0, 0, 0xfe, 0xff, 0, 0, 0, 0x31), undefined],
])("%s is reported as unsupported", (name, bytes, charset) => {
  expect(errorOf(() => parseRequest("preview", bytes, charset))).toEqual({
    code: "UNSUPPORTED_ENCODING",
    message: `the charset "${name}" is not supported; use UTF-8`,
  });
});
