// Marks a class of 300 on three Python functions, and compares the totals with those of a script that calls the
// functions itself and shares no code with shimmy.
import { run } from "@shimmy/tooling/testing";
import { stringify } from "csv-stringify/sync";
import { expect, test } from "vitest";
import { sheetRow, workbook } from "../test/mark.ts";
import { setUpPaper } from "../test/paper.ts";
import { PYTHONS } from "../test/python.ts";

const FUNCTIONS = {
  "ratio.py": `
from fractions import Fraction
def evaluation_function(response, answer, params):
    return {"is_correct": Fraction(response) == Fraction(answer)}`,
  "near.py": `
def evaluation_function(response, answer, params):
    return {"is_correct": abs(float(response.replace(",", ".")) - float(answer)) <= params["atol"]}`,
  "words.py": `
def evaluation_function(response, answer, params):
    wanted = set(answer.split())
    found = wanted & set(response.lower().replace(";", " ").split())
    return {"is_correct": found == wanted, "partial_credit": len(found) / len(wanted)}`,
};

const PAPER = `student: [Email address]
questions:
  - {column: Response 1, handler: ratio.py, points: 2, params: {cases: [{answer: 4/3, mark: 0.5}]}}
  - {column: Response 2, handler: ratio.py, points: 0.1}
  - {column: Response 3, handler: near.py, answer: 9.81, points: 0.2, params: {atol: 5e-2}}
  - {column: Response 4, handler: near.py, points: 3, params: {atol: 0.5}}
  - {column: Response 5, handler: words.py, answer: force mass acceleration, points: 5}
  - {column: Response 6, handler: words.py, points: 1.5}
`;

const SCRIPT = `
import csv, ratio, near, words
from decimal import Decimal, ROUND_HALF_UP

QUESTIONS = [
    (ratio, None, "2", {}), (ratio, None, "0.1", {}), (near, "9.81", "0.2", {"atol": 0.05}),
    (near, None, "3", {"atol": 0.5}), (words, "force mass acceleration", "5", {}), (words, None, "1.5", {}),
]
for row in csv.DictReader(open("class.csv", encoding="utf-8-sig", newline="")):
    points = []
    for number, (module, answer, worth, params) in enumerate(QUESTIONS, 1):
        response = row[f"Response {number}"].lstrip("'")
        if response == "-":
            continue
        result = module.evaluation_function(response, answer or row[f"Right answer {number}"].lstrip("'"), params)
        credit = 1 if result["is_correct"] else result.get("partial_credit", 0)
        if number == 1 and ratio.evaluation_function(response, "4/3", {})["is_correct"]:
            credit = 0.5
        points.append((Decimal(credit) * Decimal(worth)).quantize(Decimal("0.0001"), ROUND_HALF_UP))
    print(format(sum(points).normalize(), "f") if points else "")
`;

/** For each question, the right answers and some responses, as a recent Moodle writes them. */
const CHOICES = [
  [["3/4"], ["3/4", "6/8", "0.75", "4/3", "8/6", "1"]],
  [
    ["'-1/2", "1/3"],
    ["'-0.5", "'-1/2", "1/3", "'+1/3", "2"],
  ],
  [["9.81"], ["9.81", "9,8", "9.85", "10", "'-9.81"]],
  [
    ["12", "'-7", "100"],
    ["12", "12.4", "'-7", "'-7,5", "1e2", "007"],
  ],
  [["-"], ["Force; mass; acceleration", "mass", 'a "force"\nand mass force', "énergie"]],
  [["é ü π"], ["É Ü Π", "é;ü", "π", "e u"]],
];

function createClass() {
  let seed = 1;
  function pick(items) {
    seed = (seed * 48_271) % 2_147_483_647;
    return items[seed % items.length];
  }
  const header = ["Last name", "Email address", "State", "Grade/11.80"];
  return [
    [...header, ...CHOICES.flatMap((_, index) => [`Response ${index + 1}`, `Right answer ${index + 1}`])],
    ...Array.from({ length: 300 }, (_, index) => {
      const isFinished = index % 50 !== 7;
      return [
        ...[
          pick(["Zoë", "O'Neil", "Smith, Jr"]),
          `s${index}@example.com`,
          isFinished ? "Finished" : "In progress",
          "-",
        ],
        ...CHOICES.flatMap(([answers, responses]) => [
          isFinished ? pick([...responses, "-"]) : "-",
          pick(answers),
        ]),
      ];
    }),
  ];
}

const { python, isMissing } = PYTHONS.at(-1);

test.skipIf(isMissing)("a paper's totals equal those of an independent script, in every format", async () => {
  const rows = createClass();
  const toCell = (text) => (/^[1-9]\d*(\.\d+)?$/.test(text) ? `<c><v>${text}</v></c>` : text);
  const classFiles = {
    "class.csv": stringify(rows, { bom: true }),
    "class.xlsx": workbook({ A: rows.map((row) => sheetRow(...row.map(toCell))).join("") }),
    "semicolons.csv": stringify(rows, { delimiter: ";", record_delimiter: "\r\n" }),
    "utf-16.txt": Buffer.from(`\ufeff${stringify(rows, { delimiter: "\t" })}`, "utf16le"),
  };
  const { folder, markPaper } = setUpPaper({ ...FUNCTIONS, ...classFiles, "paper.yaml": PAPER });
  const expected = (await run(python, ["-c", SCRIPT], { cwd: folder })).split(/\r?\n/).slice(0, -1);
  expect([expected.length, new Set(expected).size > 50]).toEqual([300, true]);
  for (const file of Object.keys(classFiles)) {
    const { status, stderr, rows: marked } = await markPaper(file, "--command", python, "-n", "2");
    expect([status, marked.map(({ total }) => total)], `${file}: ${stderr}`).toEqual([0, expected]);
  }
});
