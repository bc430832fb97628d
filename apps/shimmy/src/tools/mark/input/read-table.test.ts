import { randomBytes } from "node:crypto";
import { join } from "node:path";
import * as fc from "fast-check";
import { strFromU8, unzipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { setUpMarking, sheetRow, workbook } from "../../../../test/mark.ts";
import { scoreHeaderCandidate } from "../columns.ts";
import { DAMAGE } from "../damage.ts";
import { chooseEncoder } from "../output/formats.ts";
import { textsOf } from "../table.ts";
import { readTable } from "./read-table.ts";
import { openSource } from "./source.ts";

/**
 * Writes `content` to a file and reads it as `shimmy mark` would. `args` are the command's flags, such as
 * `sheet`. In the result, `texts` has the cells' text, row by row, starting with the header.
 */
async function read(content, { file = "class.txt", maxRowBytes = 1e6, ...args } = {}) {
  const source = await openSource(join(setUpMarking({ [file]: content }).folder, file));
  const notices = [];
  try {
    const table = await readTable(
      source,
      { file, ...args },
      {
        maxRowBytes,
        scoreHeaderCandidate: (names) => scoreHeaderCandidate(names, args),
        onNotice: (text) => notices.push(text),
      },
    );
    const rows = await Array.fromAsync(table.rows());
    expect(table.rowCount).toBe(rows.length);
    return { rows, notices, texts: [table.columns, ...rows.map(textsOf)] };
  } finally {
    await source.close();
  }
}

describe("delimited text", () => {
  const PLAIN_CSV = 'name,response\nZoë €,"1,5"\nAl,007\n';
  test.each([
    ["commas and no quirks", PLAIN_CSV],
    ["semicolons", "name;response\r\nZoë €;1,5\r\nAl;007"],
    ["tabs and carriage returns", "name\tresponse\rZoë €\t1,5\rAl\t007\r"],
    ["a sep= line", "sep=:\nname:response\nZoë €:1,5\nAl:007\n"],
    [
      "title rows, blank rows and a trailing delimiter",
      'Quiz 1, "week" 2, term 3\nSubmission;today\n;\nname;response;\n\nZoë €;1,5;\n;\nAl;007;\n',
      1, // The trailing delimiter adds one empty column.
    ],
    ["a space after each comma", 'name, response\nZoë €, "1,5"\nAl, 007\n'],
    ["a byte-order mark", `\ufeff${PLAIN_CSV}`],
    ["UTF-16", Buffer.from(`\ufeff${PLAIN_CSV}`, "utf16le")],
    ["big-endian UTF-16 with no byte-order mark", Buffer.from(PLAIN_CSV, "utf16le").swap16()],
    // Node cannot encode Windows-1252. For this text it differs from Latin-1 only in €, which is byte 0x80.
    ["Windows-1252", Buffer.from(PLAIN_CSV.replace("€", "\x80"), "latin1")],
  ])("reads a file with %s", async (_, content, emptyColumnCount = 0) => {
    const expected = [
      ["name", "response"],
      ["Zoë €", "1,5"],
      ["Al", "007"],
    ];
    expect((await read(content)).texts).toEqual(
      expected.map((row) => [...row, ...Array(emptyColumnCount).fill("")]),
    );
  });

  test("detects the encoding from the whole file, and gives a notice unless --charset is set", async () => {
    // The byte 0xB3 is ³ in Windows-1252, and ł in Windows-1250. It comes long after the first 16 KiB chunk
    // that is read.
    const content = Buffer.from(`response\n${"a".repeat(50_000)}\n\xb3\n`, "latin1");
    const guessed = await read(content);
    expect([guessed.texts[2], guessed.notices]).toEqual([["³"], [expect.stringContaining("Windows-1252")]]);
    const given = await read(content, { charset: "windows-1250" });
    expect([given.texts[2], given.notices]).toEqual([["ł"], []]);
  });

  test("rows above the header are left out with a notice, but a sep= line needs no notice", async () => {
    expect((await read(`Quiz 1\n\n${PLAIN_CSV}`)).notices).toEqual([
      expect.stringContaining("header is in row 3"),
    ]);
    expect((await read(`sep=,\n\n${PLAIN_CSV}`)).notices).toEqual([]);
  });

  test('a row whose response is the word "response" is not mistaken for the header', async () => {
    expect((await read("name,response\nAl,1\nBo,response\n")).texts).toHaveLength(3);
  });

  test("reads a quoted cell that extends past the 1 MB that is searched for the header", async () => {
    const long = "a,\n".repeat(500_000);
    const { texts } = await read(`name;response\nAl;"${long}"\nBo;1\n`, { maxRowBytes: 2e6 });
    expect(texts.map(([name, response]) => [name, response.length])).toEqual([
      ["name", 8],
      ["Al", long.length],
      ["Bo", 1],
    ]);
  });

  test("a file with a single NUL character is not rejected as binary", async () => {
    expect((await read("response\na\0b\n")).texts).toEqual([["response"], ["a\0b"]]);
  });

  test("a one-column file is not split at commas, and quotes that do not enclose a cell are kept", async () => {
    const { texts } = await read('response\n1,5\n5" pipe\n"a" or "b"\n"""x""\ny"\n');
    expect(texts.flat()).toEqual(["response", "1,5", '5" pipe', '"a" or "b"', '"x"\ny']);
  });

  test("a row with an unquoted delimiter is flagged and keeps all its text, and other rows are unaffected", async () => {
    const { rows, texts } = await read("response,answer,note\n\n1,5,1.5,\n2,2,\n");
    expect(rows.map(({ number, problem }) => [number, problem])).toEqual([
      [3, `the row ${DAMAGE.extraCells}`],
      [4, undefined],
    ]);
    // The extra cells are joined into the last column.
    expect(texts[1]).toEqual(["1", "5", "1.5,"]);
  });
});

describe("workbooks", () => {
  // `c` is a cell, `v` its value and `f` its formula. The type `t` is b (boolean), s (an index into the
  // shared strings) or e (error). The style `s` is 1 (a date), 2 (a time) or 3 (a number with a unit).
  test.each([
    ["<c><v>0.10000000000000001</v></c>", { text: "0.1" }],
    ["<c><v>1.5E-7</v></c>", { text: "0.00000015" }],
    ['<c s="3"><v>9.81</v></c>', { text: "9.81", value: 9.81 }],
    ['<c t="b"><v>1</v></c>', { text: "TRUE" }],
    ['<c t="s"><v>1</v></c>', { text: " 𝑥<\r" }],
    ['<c s="1"><v>45355</v></c>', { text: "2024-03-04", problem: DAMAGE.date }],
    ['<c s="2"><v>0.0625</v></c>', { text: "01:30:00", problem: DAMAGE.date }],
    ['<c t="e"><f>-x^2</f><v>#NAME?</v></c>', { text: "=-x^2", problem: DAMAGE.errorValue }],
    ["<c><f>A1</f></c>", { problem: DAMAGE.noValue }],
    ["<c><f>1+1</f><v>2</v></c>", { text: "2", isCalculated: true }],
  ])("reads the cell %s", async (cell, expected) => {
    // Each `si` is a shared string. The one at index 1 is split into two runs of text (`r`), and has a
    // pronunciation guide (`rPh`) that must be left out. `_x000D_` is the escape for a carriage return.
    const strings =
      "<si><t/></si><si><r><t> &#x1D465;</t></r><r><t>&lt;_x000D_</t></r><rPh><t>no</t></rPh></si>";
    const { rows } = await read(
      workbook({ A: sheetRow("Quiz") + sheetRow("response") + sheetRow(cell) }, strings),
    );
    expect(rows).toMatchObject([{ number: 3, cells: [expected] }]);
  });

  test("--sheet chooses a sheet, ignoring case, and a cell after a gap stays in its column", async () => {
    const content = workbook({
      A: sheetRow("x"),
      B: sheetRow("response") + sheetRow('<c r="C2"><v>1</v></c>'),
    });
    expect((await read(content, { sheet: "b" })).texts).toEqual([
      ["response", "", ""],
      ["", "", "1"],
    ]);
    await expect(read(content, { sheet: "C" })).rejects.toThrow('one of "A", "B"');
  });

  test("removes a formula's escaping apostrophe only if `shimmy mark` wrote the sheet", async () => {
    // Such a sheet is recognised by its four result columns.
    const header = sheetRow("response", "is_correct", "feedback", "matched_case", "error");
    const responseIn = async (sheet) => (await read(workbook({ A: sheet + sheetRow("'-x^2") }))).texts[1];
    expect([await responseIn(header), await responseIn(sheetRow("response"))]).toEqual([["-x^2"], ["'-x^2"]]);
  });

  test("a workbook that unpacks to more than 256 MB is rejected", async () => {
    // fflate treats an entry as damaged if it claims to unpack to more than 1032 times its packed size.
    // Random text compresses poorly, so it keeps the sheet under that ratio.
    const content = workbook({ A: sheetRow("response") + sheetRow(randomBytes(400_000).toString("hex")) });
    // Make the archive claim that the sheet unpacks to 300 MB. The last `PK\x01\x02` starts the sheet's entry
    // in the ZIP directory, and the unpacked size is 24 bytes into that entry.
    content.writeUInt32LE(300e6, content.lastIndexOf("PK\x01\x02") + 24);
    await expect(read(content)).rejects.toThrow("more than 256 MB");
  });
});

// The same two rows as JSON Lines and as an array. The value of "a" holds characters that could be mistaken
// for the end of a value.
test.each([
  '{"response":2.0,"a":"],\\""}\n\n{"b":[1, 2],"response":"x"}\n',
  '[\n {\n  "response": 2.0, "a": "],\\""\n },\n {"b": [1, 2], "response": "x"}\n]',
])("reads the JSON %j without changing 2.0 to 2", async (content) => {
  expect((await read(content)).texts).toEqual([
    ["response", "a", "b"],
    ["2.0", '],"'],
    ["x", "", "[1,2]"],
  ]);
});

test.each([
  ["", "it is empty"],
  ['name,response\nA,"x\nB,y\n', "row 2 has a quote"],
  ['name,response\nA,"x\nB,"y"\n', "row 2 has a quote"],
  [`name,response\nA,${"x".repeat(200)}\n`, "row 2 is larger than --max-message-size"],
  [`{"response":1}\n{"response":"${"x".repeat(200)}"}`, "row 2 is larger than --max-message-size"],
  ['[{"response":1},{"response":', "mistake in row 2"],
  // These three start with the signatures of a ZIP archive, a PNG image and an .xls workbook.
  ["PK\x03\x04", "damaged"],
  [Buffer.from("89504e470d0a1a0a0000000d49484452".padEnd(200, "1"), "hex"), "it is not text"],
  [Buffer.from("d0cf11e0", "hex"), "old .xls"],
])("a file with the content %j is rejected", async (content, message) => {
  await expect(read(content, { maxRowBytes: 100 })).rejects.toThrow(message);
});

test("text that LibreOffice would misread as an _xHHHH_ escape is escaped in .xlsx output", async () => {
  // LibreOffice would read `_x1_` as an escape, so its first underscore is itself escaped, as `_x005F_`.
  const files = unzipSync(await chooseEncoder("a.xlsx", false)(["v_x1_ + v_x1"], true).end());
  expect(strFromU8(files["xl/sharedStrings.xml"])).toContain("<t>v_x005F_x1_ + v_x1</t>");
});

test.each(["csv", "tsv", "xlsx", "jsonl"])(
  "any text survives being written to .%s and read back",
  async (format) => {
    const columns = ["response", "is_correct", "feedback", "matched_case", "error", "-note"];
    // Each of these needs quoting or escaping in some format, or can form part of something that does.
    const specialText = fc.constantFrom(..."'=+@-\",;\t\r\n <&1\u0001\ufffd", "_x000D_", "_x000D");
    const text = fc.string({ unit: fc.oneof(specialText, fc.string({ unit: "grapheme", maxLength: 1 })) });
    await fc.assert(
      fc.asyncProperty(fc.array(text, { minLength: 20, maxLength: 40 }), async (responses) => {
        // Also try two names that every JavaScript object inherits, and text that looks like an escaped
        // formula.
        const rows = [...responses, "toString", "__proto__", "'=1"].map((response) => [
          response,
          "a",
          "b",
          "c",
          "d",
          "e",
        ]);
        const encoder = chooseEncoder(`a.${format}`, false)(columns, true);
        const content = encoder.start + encoder.encode(rows.map((row) => row.map((text) => ({ text }))));
        // Only the .xlsx encoder has `end`, which returns the whole file.
        expect((await read((await encoder.end?.()) ?? content)).texts).toEqual([columns, ...rows]);
      }),
      { numRuns: 20 },
    );
  },
);

test("a file whose first two bytes match a UTF-8 byte-order mark is still read in its --charset", async () => {
  const bytes = Buffer.concat([Buffer.from([0xef, 0xbb]), Buffer.from(",response,answer\n1,2,3\n")]);
  const { texts } = await read(bytes, { charset: "gbk" });
  expect(texts[0]).toEqual(["锘", "response", "answer"]);
});
