import { parseHTML } from "linkedom";
import { describe, expect, test } from "vitest";
import { percent } from "./numbers.ts";
import { QuestionStats } from "./question-stats.ts";
import { Report } from "./report.ts";
import { Totals } from "./totals.ts";

const QUESTIONS = [
  { name: "Q1", points: 2 },
  { name: "Q2", points: 1 },
];
const marked = (response, points, rest) => ({ response, points, ...rest });
const EMPTY = { response: undefined, points: 0 };
const FAILED = { response: "x", points: undefined, error: "it timed out" };

/** Returns a function that gives the text of the page's elements that match a selector. */
function render(rows, paper) {
  const report = new Report({ title: "class.csv", questions: QUESTIONS, hasPreviousMarks: false, ...paper });
  for (const [index, row] of rows.entries()) report.add({ number: index + 2, isCounted: true, ...row });
  const page = report.render();
  expect(page).not.toMatch(/NaN|undefined|Infinity|∞/);
  const { document } = parseHTML(page);
  return (selector) =>
    [...document.querySelectorAll(selector)].map((element) =>
      (element.getAttribute("aria-label") ?? element.textContent).replace(/\s+/g, " ").trim(),
    );
}

function totalsOf(possible, values) {
  const totals = new Totals(possible);
  for (const value of values) totals.add(value);
  return totals;
}

test("unmarked rows, rows with no responses and attempts that do not count are never counted as 0", () => {
  const texts = render([
    { total: 3, outcomes: [marked("a", 2), marked("b", 1)] },
    { total: 1, outcomes: [marked("near", 1, { feedback: "Nearly." }), EMPTY] },
    { student: "Ada", total: undefined, outcomes: [marked("a", 2), FAILED] },
    { total: undefined, outcomes: [EMPTY, EMPTY] },
    { total: 0, isCounted: false, outcomes: [marked("first try", 0), EMPTY] },
  ]);
  expect(texts(".figures dd")).toEqual(["2", "2 67%", "2 67%", "1.41", "1 33%", "3 100%"]);
  expect(texts(".wide svg")).toEqual(["Histogram of the totals. 1: 1 student; 3: 1 student"]);
  expect(texts("#totals .note")).toEqual([
    "These figures leave out 1 unmarked row, 1 row with no responses and 1 attempt that does not count.",
  ]);
  expect(texts("#questions svg")).toEqual([
    "Correct: 2; Partial credit: 1",
    "Correct: 1; No response: 1; Unmarked: 1",
  ]);
  expect(texts("#questions td.number")).toEqual(["67%", "1.67 / 2", "50%", "0.50 / 1"]);
  expect(texts("#unmarked td")).toEqual(["4", "Ada", "Q2: it timed out"]);
  expect(texts("#wrong td")).toEqual(["1", "near", "1", "Nearly."]);
});

test("a row has changed if a question's points have, even if its total is the same", () => {
  const was = (previousPoints, points) => marked("a", points, { previousPoints });
  const texts = render(
    [
      { total: 2, previousTotal: 2, outcomes: [was(2, 1), was(0, 1)] },
      { total: 0.1, previousTotal: 0.3, outcomes: [was(0.3, 0.1), was(0, 0)] },
      { total: 3, previousTotal: 3, outcomes: [was(2, 2), was(1, 1)] },
      { total: undefined, previousTotal: 3, outcomes: [was(2, 2), { ...FAILED, previousPoints: 1 }] },
    ],
    { hasPreviousMarks: true },
  );
  expect(texts("#changed td")).toEqual([
    ...["2", "Q1: 2 → 1 Q2: 0 → 1", "2 → 2", "0"],
    ...["3", "Q1: 0.3 → 0.1", "0.3 → 0.1", "−0.2"],
  ]);
  expect(texts("#changed p")[0]).toMatch(
    /^2 of 4 rows with earlier marks changed\. 1 row had an earlier mark/,
  );
  expect(texts(".warning")).toHaveLength(1);
});

test("a class with no marks has no figures, and a long list says that it is cut", () => {
  const texts = render(Array(501).fill({ total: undefined, outcomes: [FAILED, FAILED] }));
  expect([texts(".figures"), texts("#unmarked tbody tr").length]).toEqual([[], 500]);
  expect(texts("#unmarked .note")[0]).toContain("the first 500 of 501 rows");
});

test("a question that nobody got right gets a warning, and may be worth nothing", () => {
  const texts = render([{ total: 0, outcomes: [marked("a", 0, { isCorrect: false })] }], {
    questions: [{ name: "Q1", points: 0 }],
  });
  expect(texts(".warning")).toEqual(["Nobody got Q1 right. Check the answer key."]);
});

describe("wrong responses", () => {
  test("are told apart by text that is too long to show", () => {
    const question = new QuestionStats(QUESTIONS[0]);
    for (const [end, feedback] of ["aA", "bB", "bC"])
      question.add(marked("x".repeat(1000) + end, 0, { feedback }));
    expect(question.mostCommonWrongResponses(5)).toMatchObject([
      { count: 2, feedback: "B", hasOtherFeedback: true, response: `${"x".repeat(400)}…` },
      { count: 1, feedback: "A", hasOtherFeedback: false },
    ]);
  });

  test("are kept in bounded memory, which still finds the common ones", () => {
    const question = new QuestionStats(QUESTIONS[0]);
    for (let row = 0; row < 10_000; row++) question.add(marked(row % 100 === 99 ? "common" : String(row), 0));
    const kept = question.mostCommonWrongResponses(10_000);
    expect([kept[0].response, kept[0].count, question.hasExactCounts]).toEqual(["common", 100, false]);
    expect(kept.length).toBeLessThanOrEqual(1000);
  });
});

describe("the totals", () => {
  test.each([0.3, 1, 2.5, 7, 25, 26, 49, 100, 1234.5678])(
    "out of %d are each in the right bin",
    (possible) => {
      for (const step of [1, 0.5, 0.1, 0.37]) {
        const values = Array.from({ length: Math.floor(possible / step) }, (_, index) =>
          Number((index * step).toFixed(4)),
        );
        values.push(possible);
        const { bins } = totalsOf(possible, values).histogram();
        const countIn = ({ from, to }) =>
          values.filter((value) => value === from || (value > from && (value < to || to === possible)))
            .length;
        expect(bins.map(({ count }) => count)).toEqual(bins.map(countIn));
        expect(bins.reduce((sum, { count }) => sum + count, 0)).toBe(values.length);
        expect(bins.length).toBeLessThanOrEqual(26);
      }
    },
  );

  test("have the usual statistics", () => {
    const totals = totalsOf(10, [9, 2, 4, 4, 4, 5, 5, 7]);
    expect([totals.median, totals.lowest, totals.highest]).toEqual([4.5, 2, 9]);
    expect(totals.mean).toBeCloseTo(5, 10);
    expect(totals.standardDeviation).toBeCloseTo(Math.sqrt(32 / 7), 10);
  });

  test("keep their bins if there are too many different ones to keep", () => {
    const totals = totalsOf(
      10,
      Array.from({ length: 100_000 }, (_, index) => index / 10_000),
    );
    expect(totals.histogram().bins.map(({ count }) => count)).toEqual(Array(20).fill(5000));
    expect(totals.median).toBeCloseTo(5, 2);
  });
});

test("a percentage is 0 or 100 only if that is exact", () => {
  expect([0, 1, 500, 999, 1000].map((part) => percent(part, 1000))).toEqual([
    "0%",
    "<1%",
    "50%",
    ">99%",
    "100%",
  ]);
});
