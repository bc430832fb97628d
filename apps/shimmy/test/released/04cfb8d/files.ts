// Describes the files in files/, which this release wrote or which its users stored.

/** The test files in files/tests, each with its number of tests. All of them pass with function.mjs. */
export const TEST_FILES = {
  "eval_tests.yaml": 18,
  "playground.yaml": 4,
  "utf-16.yaml": 1,
  "windows-1252.yaml": 1,
};

/** The files in files/warm-up, each with the calls that the function receives from it. */
export const WARM_UP_FILES = {
  "warmup.jsonl": ["eval (x+1)**2", "preview x/2", "eval fail", "eval π"],
  "warmup.json": ["eval é"],
  "utf-16.jsonl": ["eval π", "preview é"],
};

const CASES = ["--params", '{"cases":[{"answer":"4/3","feedback":"=Upside down, «4/3»"}]}'];

/**
 * The runs of `shimmy mark` with function.mjs. Each read `input` in files/mark/input, and wrote the files in
 * files/mark/output whose names start with `name` and a dot. `inputFlags` apply only to the input, and `flags`
 * are needed again to mark an output. `status` is 1 if a row with a response could not be marked.
 */
export const MARK_RUNS = [
  { name: "class", input: "class.csv", flags: CASES, status: 1 },
  { name: "moodle", input: "moodle.csv", status: 0 },
  { name: "quiz", input: "quiz.csv", flags: ["--response-column", "Response 2"], status: 0 },
  { name: "workbook", input: "workbook.xlsx", inputFlags: ["--sheet", "Week 2"], status: 1 },
  { name: "longest-cell", input: "longest-cell.xlsx", status: 0 },
  { name: "typed", input: "typed.json", status: 1 },
  { name: "values", input: "values.tsv", flags: ["--values", "json", "--answer", "[1,2]"], status: 0 },
  {
    name: "changed",
    input: "windows-1250.csv",
    inputFlags: ["--charset", "windows-1250", "--previous-column", "známka"],
    flags: ["--response-column", "odpověď", "--answer-column", "řešení"],
    status: 0,
  },
];
