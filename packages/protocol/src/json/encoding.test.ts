import { expect, test } from "vitest";
import { errorOf } from "../../test/helpers.ts";
import { chunksToString, parseRequest } from "../internal.ts";

const body = (response) => `{"response":"${response}","params":{}}`;
/** Characters that take two, three and four bytes in UTF-8. */
const TEXT = "é€😀";
/** The byte-order mark. */
const BOM = "\ufeff";

const utf8 = (text) => Buffer.from(text);
const utf16le = (text) => Buffer.from(text, "utf16le");
const utf16be = (text) => utf16le(text).swap16();
/** Converts each character to the byte with the same code. */
const rawBytes = (text) => Buffer.from(text, "latin1");

// Each row has a description, the bytes of the body, the declared charset and the expected `response` field.
test.each([
  ["UTF-8", utf8(body(TEXT)), undefined, TEXT],
  ["UTF-8 with a BOM", utf8(BOM + body(TEXT)), undefined, TEXT],
  ["UTF-8 declared as UTF8", utf8(body(TEXT)), "UTF8", TEXT],
  ["UTF-8 with Windows line endings", utf8(`\r\n{\r\n\t"response" : "${TEXT}"\r\n}\r\n`), undefined, TEXT],
  ["UTF-16LE with a BOM", utf16le(`${BOM}${body(TEXT)}\r\n`), undefined, TEXT],
  ["UTF-16BE with a BOM", utf16be(BOM + body(TEXT)), undefined, TEXT],
  ["UTF-16LE with a charset and no BOM", utf16le(body(TEXT)), "UTF-16LE", TEXT],
  ["UTF-16BE with a charset and no BOM", utf16be(body(TEXT)), "utf-16be", TEXT],
  ["UTF-16LE declared as UTF-16", utf16le(body(TEXT)), "utf-16", TEXT],
  ["UTF-16BE declared as UTF-16", utf16be(body(TEXT)), "utf-16", TEXT],
  ["UTF-16 with a BOM that contradicts the charset", utf16le(BOM + body(TEXT)), "utf-8", TEXT],
  ["UTF-8 with a BOM that contradicts the charset", utf8(BOM + body(TEXT)), "iso-8859-1", TEXT],
  ["UTF-16 with a second BOM inside a string", utf16le(BOM + body(BOM)), undefined, BOM],
  ["Latin-1", rawBytes(body("\xe9")), "ISO-8859-1", "é"],
  ["windows-1252", rawBytes(body("\x80\x93")), "windows-1252", "€“"],
  [
    "Shift JIS, where a character's second byte can look like a backslash",
    rawBytes(body("\x95\x5c")),
    "shift_jis",
    "表",
  ],
  ["ASCII", rawBytes(body("x")), "us-ascii", "x"],
])("decodes a request body in %s", (_, bytes, charset, response) => {
  expect(chunksToString(parseRequest("preview", bytes, charset).payload)).toBe(body(response));
});

test.each([
  ["Latin-1 with no charset", rawBytes(body("\xe9")), undefined, "not valid UTF-8 at line 1, column 14"],
  ["Latin-1 declared as UTF8", rawBytes(body("\xe9")), "utf8", "not valid UTF8"],
  ["Latin-1 declared as ASCII", rawBytes(body("\xe9")), "ascii", "not valid ASCII"],
  ["an invalid byte outside a string", rawBytes("[\xe9]"), undefined, "not valid UTF-8"],
  ["half a surrogate pair", utf16le(BOM + body("\ud83d")), undefined, "not valid UTF-16LE"],
  ["half a UTF-16 code unit", utf16be(BOM + body("x")).subarray(0, -1), undefined, "not valid UTF-16BE"],
  ["UTF-16 with no BOM or charset", utf16le(body("x")), undefined, "UTF-16 needs a byte-order mark"],
  ["nothing but a BOM", utf8(BOM), undefined, "it is empty"],
])("rejects a request body that contains %s", (_, bytes, charset, message) => {
  expect(errorOf(() => parseRequest("preview", bytes, charset))).toEqual({
    code: "INVALID_JSON",
    message: expect.stringContaining(message),
  });
});

test.each([
  ["ebcdic", utf8("{}"), "EBCDIC"],
  // These rows declare no charset. Each body is a byte-order mark followed by the digit 1.
  ["utf-32le", Buffer.of(0xff, 0xfe, 0, 0, 0x31, 0, 0, 0), undefined],
  ["utf-32be", Buffer.of(0, 0, 0xfe, 0xff, 0, 0, 0, 0x31), undefined],
])("reports the encoding %s as unsupported", (name, bytes, charset) => {
  expect(errorOf(() => parseRequest("preview", bytes, charset))).toEqual({
    code: "UNSUPPORTED_ENCODING",
    message: `the charset "${name}" is not supported; use UTF-8`,
  });
});
