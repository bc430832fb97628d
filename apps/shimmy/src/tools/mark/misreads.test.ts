// Files in which a cell or a row is not what it seems. Each must be read properly, left unmarked or refused.
import { describe, expect, test } from "vitest";
import { markContent, setUpMarking, sheetRow, workbook } from "../../../test/mark.ts";

const containing = (text) => expect.stringContaining(text);
const refusal = (message) => ({ status: 2, stdout: "", stderr: containing(message) });
const sheetOf = (...rows) => [["response", "answer"], ...rows].map((row) => sheetRow(...row)).join("");
/** Returns an `edit` function for `workbook`, which adds XML to the end of a file's top element. */
const appendTo = (path, xml) => (files) => {
  files[path] = files[path].replace(/<\/\w+>$/, `${xml}$&`);
};

describe("workbooks", () => {
  test("a formula's saved 0 is not trusted if the workbook asks to be calculated", async () => {
    const zero = "<c><f>Z9</f><v>0</v></c>";
    const sheets = {
      A: sheetOf(
        [zero, "0"],
        ["0", '<c><f t="array" ref="B3:B4">Y1:Y2</f><v>0</v></c>'],
        ["0", "<c><v>0</v></c>"],
        ["<c><f>Z9</f><v>4</v></c>", "<c><v>0</v></c>"],
      ),
    };
    const content = workbook(sheets, "", appendTo("xl/workbook.xml", '<calcPr fullCalcOnLoad="1"/>'));
    expect((await markContent(content)).sent).toEqual([
      ...Array(3).fill(containing("recalculate the workbook and save it again")),
      ["4", "0"],
    ]);
    expect((await markContent(workbook(sheets))).sent[0]).toEqual(["0", "0"]);
  });

  test("a superscript or subscript leaves the row unmarked, also when the output is marked", async () => {
    const run = (text, position) => `<r><rPr><vertAlign val="${position}"/></rPr><t>${text}</t></r>`;
    const inline = (runs, style = 0) => `<c s="${style}" t="inlineStr"><is>${runs}</is></c>`;
    const sheet = sheetOf(
      ['<c t="s"><v>0</v></c>', "x2"],
      ["H2O", inline(`<r><t>H</t></r>${run("2", "subscript")}<r><t>O</t></r>`)],
      [inline(`<r><t>14</t></r>${run("C", "baseline")}`, 4), "14C"],
      [inline(`${run(" ", "superscript")}${run("x", "baseline")}`), '<c t="s"><v>1</v></c>'],
    );
    const strings = `<si><r><t>x</t></r>${run("2", "superscript")}</si><si><t>y</t></si>`;
    const expected = [...Array(3).fill(containing("superscript or subscript")), [" x", "y"]];
    const { sent, stdout } = await markContent(workbook({ A: sheet }, strings));
    expect([sent, (await markContent(stdout)).sent]).toEqual([expected, expected]);
  });

  test("a number's binary rounding error is removed, with one notice", async () => {
    const rows = [
      ["3.3000000000000003", "-2.9999999999999996"],
      ["0.3333333333333333", "1000000000000001"],
      ["1.0000000000000002E-7", "0.1234567890123"],
    ].map((row) => row.map((value) => `<c><v>${value}</v></c>`));
    const { sent, stderr } = await markContent(workbook({ A: sheetOf(...rows) }));
    expect(sent).toEqual([
      ["3.3", "-3"],
      ["0.3333333333333333", "1000000000000001"],
      ["0.0000001", "0.1234567890123"],
    ]);
    expect(stderr.match(/are rounded/g)).toHaveLength(1);
  });

  test("a merged cell applies to every row of its range, but not to the next column", async () => {
    const sheet = sheetOf(["a", "7"], ["b"], [], ["c", "hidden"], ["d"], ["e"]);
    const merges = '<mergeCells><mergeCell ref="A7:B7"/><mergeCell ref="B2:B5"/></mergeCells>';
    const content = workbook({ A: sheet }, "", appendTo("xl/A.xml", merges));
    expect((await markContent(content, "--answer", "9")).sent.join(" ")).toBe("a,7 b,7 c,7 d,9 e,9");
  });

  test("an inline string that also has a value is read once", async () => {
    const sheet = sheetOf([
      '<c t="inlineStr"><v>x</v><is><t>x</t></is></c>',
      '<c t="inlineStr"><v>y</v></c>',
    ]);
    expect((await markContent(workbook({ A: sheet }))).sent).toEqual([["x", "y"]]);
  });

  test("the main part is found through the archive's relationships", async () => {
    const content = workbook({ A: sheetOf(['<c t="s"><v>0</v></c>', "1"]) }, "<si><t>x</t></si>", (files) => {
      files["_rels/.rels"] =
        '<Relationships><Relationship Type="x/officeDocument" Target="/my%20book/main.xml"/></Relationships>';
      for (const [from, to] of [
        ["xl/workbook.xml", "my book/main.xml"],
        ["xl/_rels/workbook.xml.rels", "my book/_rels/main.xml.rels"],
        ["xl/strings.xml", "my book/strings.xml"],
      ]) {
        files[to] = files[from];
        delete files[from];
      }
    });
    expect((await markContent(content)).sent).toEqual([["x", "1"]]);
  });
});

describe("error values", () => {
  const ERRORS = ["#REF!", "#N/A", "#NAME?", "#DIV/0!", "#WERT!", "#NV", "#¿NOMBRE?", "#Н/Д", "Err:502"];

  test("in CSV, an error value is not marked, but other text that starts with # is", async () => {
    const rows = [...ERRORS.flatMap((error) => [`${error},#fff`, `1,${error}`]), "#REF!,#REF!", "#fff,#FFF"];
    expect((await markContent(`response,answer\n${rows.join("\n")}`)).sent).toEqual([
      ...Array(rows.length - 1).fill(containing("is a spreadsheet error")),
      ["#fff", "#FFF"],
    ]);
  });

  test("if --answer is an error value, such responses are marked", async () => {
    const sheet = sheetOf(['<c t="e"><v>#N/A</v></c>'], ["#REF!"]);
    for (const content of ["response\n#N/A\n#REF!\n", workbook({ A: sheet })])
      expect((await markContent(content, "--answer", "#N/A")).rows).toMatchObject([
        { is_correct: "true" },
        { is_correct: "false" },
      ]);
  });

  test("text from JSON that looks like an error value is still marked in the CSV output", async () => {
    const { mark } = setUpMarking({ a: '{"response":"#N/A","answer":"#N/A"}' });
    await mark("a", "-o", "b.csv");
    expect(await mark("b.csv", "--fail-on-change")).toMatchObject({
      status: 0,
      stderr: containing("was marked before"),
    });
  });
});

test("a correct response that has become an error value in the output is not marked again", async () => {
  const content = "response,answer,is_correct,feedback,matched_case,error\n#NAME?,x,true,,,\n";
  expect((await markContent(content)).sent).toEqual([containing("is a spreadsheet error")]);
});

describe("files without quoting", () => {
  const UNQUOTED = 'name,response,answer\n\nAl,"a,1\nBo,b,1\nCy,c",1\n';

  test.each(["\t", ","])(
    "rows that quotes would merge are refused, with the delimiter %j",
    async (delimiter) => {
      const content = UNQUOTED.replaceAll(",", delimiter);
      expect(await markContent(content)).toMatchObject(refusal("lines 3 to 5"));
      expect((await markContent(content, "--ignore-quotes")).sent.join(" ")).toBe('"a,1 b,1 c",1');
      expect((await markContent(content, "--ignore-quotes=false")).rows).toHaveLength(1);
    },
  );

  test.each([
    ['name\tresponse\tnote\r\nAl\t"a\r\nBo\tb"\tlate\r\n', "lines 2 to 3"],
    ['response\tanswer\n"5\t5"\n', "cells on line 2"],
  ])("the TSV file %j is refused", async (content, message) => {
    expect(await markContent(content, "--answer", "1")).toMatchObject(refusal(message));
  });

  test.each([
    ['name,response,answer\nAl,"1,2\n3,4",1\n', "1,2\n3,4"],
    ['name\tresponse\nAl\t"def f():\n\treturn 1"\n', "def f():\n\treturn 1"],
    ['name,response\nAl,"a\nb,c\nd,e"\nBo,"1,5"\n', "a\nb,c\nd,e"],
  ])("the properly quoted cell in %j is marked", async (content, response) => {
    expect((await markContent(content, "--answer", "1")).sent[0]).toEqual([response, "1"]);
  });
});

describe("joined files", () => {
  const FIRST = "name,response,answer\nAl,1,1\n";

  test("a repeated header is skipped with a notice, even after a byte-order mark", async () => {
    const content = `${FIRST}\ufeff"name",Response,answer\nBo,response,2\n${FIRST}`;
    const { status, sent, stderr } = await markContent(content);
    expect([status, sent.join(" ")]).toEqual([0, "1,1 response,2 1,1"]);
    expect(stderr).toContain("row 3 and 1 more repeat the header");
  });

  test.each([
    ["another order", `${FIRST}name,answer,response\nBo,1,2\n`],
    ["more columns", `${FIRST}\ufeffname,group,response,answer\nBo,A,1,2\n`],
    ["another name", `${FIRST}name,answer,attempt\nBo,1,2\n`],
    ["other usual names", `${FIRST}student,answer,submission\nBo,1,2\n`],
    ["another delimiter", `${FIRST}name;response;answer\nBo;1,5;2,5\n`],
  ])("a second header with %s is refused", async (_, content) => {
    expect(await markContent(content)).toMatchObject(refusal("row 3 has another header"));
  });

  test("a second header with no line break before it is refused", async () => {
    const content = "response,answer\n1,1answer,response\n1,2\n";
    expect(await markContent(content)).toMatchObject(refusal("row 2 has another header"));
  });

  test("output that has a repeated header as an unmarked row is still read", async () => {
    const content = `name,response,answer,is_correct,feedback,matched_case,error
name,response,answer,,,,the row repeats the header\nAl,1,1,true,,,\n`;
    expect((await markContent(content)).sent).toEqual(["the row repeats the header", ["1", "1"]]);
  });
});

test("a row's cases are used unless its params have their own, also in the CSV output", async () => {
  const cases = (feedback) => [{ answer: "x", feedback }];
  const rows = [
    { params: { a: 1 }, cases: cases("beside") },
    { params: { cases: cases("inside") }, cases: cases("beside") },
    { cases: 3 },
  ].map((row) => JSON.stringify({ response: "x", answer: "y", ...row }));
  const { mark } = setUpMarking({ a: rows.join("\n") });
  const params = ["--params", JSON.stringify({ cases: cases("shared") })];
  await mark("a", "-o", "b.csv", ...params);
  const { stdout } = await mark("b.csv", ...params);
  expect(stdout.match(/(?<=,false,)\w+(?=,0,)/g)).toEqual(["beside", "inside", "shared"]);
});

describe("column flags", () => {
  test.each([
    ["name,response,answer\nAl,3,3\nBo,4,3\n", "3", '"name", "response", "answer"'],
    ["name,Q1\nAl,3\nBo,4\n", "3", '"name", "Q1"'],
    ["name,Q1,key\nAl,x,y\nBo,z,y\n", "x", '"name", "Q1", "key"'],
  ])(
    "a response in %j that equals --response-column %s is not the header",
    async (content, name, columns) => {
      const run = await markContent(content, "--response-column", name, "--answer", "3");
      expect(run).toMatchObject(refusal(`Its columns are ${columns}`));
    },
  );

  test("a column below a title may have a number as its name", async () => {
    const run = await markContent("Quiz\nname,2,3\nAl,a,b\n", "--response-column", "3", "--answer", "b");
    expect(run.sent).toEqual([["b", "b"]]);
  });

  test.each(["--response-column", "--answer-column"])("%s cannot be given twice", async (flag) => {
    const run = await markContent("response,answer,a,b\n1,2,3,4\n", flag, "a", flag, "b");
    expect(run).toMatchObject(refusal("--questions"));
  });

  test.each(["2.00", "0,5", "-0.33", "50%"])("earlier marks that include %s are refused", async (points) => {
    const content = `response;answer;grade\n1;1;1.00\n1;1;${points}\n`;
    expect(await markContent(content, "--previous-column", "grade")).toMatchObject(
      refusal("true/false, 1/0"),
    );
  });
});
