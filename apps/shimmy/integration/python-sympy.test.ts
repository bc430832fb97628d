import { readdirSync } from "node:fs";
import { join } from "node:path";
import { isMissing, root, temporaryFolder } from "@shimmy/tooling/testing";
import { describe, expect, test } from "vitest";
import { serveForSuite, warningsFromCheck } from "../test/serve.ts";

const PYTHON = join(root, "examples/python-sympy/.venv/bin/python");
const SYMPY_FLAGS = [
  ...["--handler", "examples/python-sympy/evaluation.py"],
  ...["--warmup", "examples/python-sympy/warmup.jsonl"],
  ...["--command", PYTHON],
];
/** The result for a response that the example cannot parse. */
const UNREADABLE = { is_correct: false, feedback: expect.stringContaining("cannot be read") };

describe.skipIf(isMissing(PYTHON, "--version"))("the SymPy example", () => {
  // `mark` sends an eval request with a student's response and the teacher's answer, and returns the result.
  // `call` sends any command. Both return the whole body for an error. `send` returns the HTTP response.
  const { call, mark, send } = serveForSuite(...SYMPY_FLAGS);

  test("its params schema rejects a misspelt parameter", async () => {
    expect(Object.keys((await mark("x", "x", { positiv: true })).error.fields)).toEqual(["params.positiv"]);
  });

  test("passes shimmy check", async () => expect(await warningsFromCheck(...SYMPY_FLAGS)).toEqual([]));

  test.each([
    ["(x+1)**2", "x**2+2*x+1"],
    [" x^2 −\n1", "(x-1)×(x+1)"],
    ["0.1 + 0.2", 0.3],
    ["1.5E3", 1500],
    ["e^x", "exp(x)"],
    ["2*π*lambda", "λ*pi*2"],
    ["sin(2*x)", "2*sin(x)*cos(x)"],
    ["cosh(100*x)^2 - sinh(100*x)^2", "1"],
    ["sqrt(x^2)", "abs(x)"],
    ["1/(sqrt(2)-1)", "sqrt(2)+1"],
    ["(1+0.05/12)^360", "(241/240)^360"],
  ])("%j is equivalent to %j", async (response, answer) => {
    expect(await mark(response, answer)).toEqual({ is_correct: true, feedback: "Correct." });
  });

  test.each([
    ["abs(x*y)", "x*y"],
    ["abs(x-y)", "y-x"],
    ["abs(x/y)", "x/y"],
    ["x**2+1", "(x+1)**2"],
    ["x-y", "y-x"],
    // Unlike SymPy, the example treats I and E as ordinary variables.
    ["I^2*R", "-R"],
    ["log(E)", "1"],
    ["sqrt(x^2)", "x"],
    // Decimals are exact. They are not rounded to floats, or compared with a tolerance.
    ["3.141592653589793", "pi"],
    ["1.6e-19*x", "1.7e-19*x"],
    ["1e-400", "0"],
  ])("%j is not equivalent to %j", async (response, answer) => {
    const feedback = "That is not equivalent to the answer.";
    expect(await mark(response, answer)).toEqual({ is_correct: false, feedback });
  });

  test.each([
    ["2*pi*sqrt(L/g)", "2*pi/sqrt(g/L)", true],
    ["log(x^2*y)", "2*log(x) + log(y)", true],
    ["sqrt(x^2)", "x", true],
    ["sqrt(L/g)", "sqrt(g/L)", false],
    ["abs(x-y)", "x-y", false],
    ["abs(x-y)", "y-x", false],
  ])("with positive variables, %j against %j has is_correct %s", async (response, answer, correct) => {
    expect((await mark(response, answer, { positive: true })).is_correct).toBe(correct);
  });

  test.each(["", "2x", "(0", "0 # or 1", "1/(1/0)", "0x0", "False", "x\0", "(".repeat(500)])(
    "the unreadable response %j gets feedback instead of an error",
    async (response) => {
      expect(await mark(response, "0")).toEqual(UNREADABLE);
    },
  );

  test.each([
    [
      "an answer that cannot be read",
      "x",
      "2x",
      "The answer cannot be read: check the brackets, and write products with *.",
    ],
    [
      "an identity that SymPy cannot prove",
      "atan(1/2) + atan(1/3)",
      "pi/4",
      "SymPy cannot tell whether the response is equivalent to the answer.",
    ],
  ])("%s gives an error instead of a result", async (_, response, answer, message) => {
    const httpResponse = await send("/", { response, answer });
    expect(httpResponse.status).toBe(500);
    expect((await httpResponse.json()).error).toMatchObject({ code: "FUNCTION_ERROR", message });
  });

  test.each([0, 1])(
    "a wrong response that matches a case in params.cases gets the case's feedback and mark (%i)",
    async (caseMark) => {
      // A case is an alternative answer. Its `mark` makes a matching response correct (1) or incorrect (0).
      const cases = [
        { answer: "x**2", feedback: "Expand it." },
        { answer: "x**2 + 1", feedback: "The cross term is missing.", mark: caseMark },
      ];
      const result = await mark("1 + x*x", "(x+1)**2", { cases });
      expect(result).toEqual({ is_correct: caseMark === 1, feedback: cases[1].feedback, matched_case: 1 });
    },
  );

  // Each function returns Python code that would create `file`, a quoted path. The last two put the code in
  // a string, because SymPy evaluates a string that it receives in place of an expression.
  test.each([
    (file) => `open(${file}, "w")`,
    (file) => `__import__("pathlib").Path(${file}).touch()`,
    (file) => `sin('open(${file}, "w")')`,
    (file) => `'open(${file}, "w")'`,
  ])("a student's text is never run as code (%#)", async (codeToCreateFile) => {
    const folder = temporaryFolder();
    const response = codeToCreateFile(JSON.stringify(join(folder, "ran")));
    expect(await mark(response, "1")).toEqual(UNREADABLE);
    expect((await call("preview", { response })).preview).toEqual({ feedback: UNREADABLE.feedback });
    expect(readdirSync(folder)).toEqual([]);
  });

  test.each([
    "9**9**9",
    "1e999999999",
    "(x+y+z+w)**999",
    "((x+1)**100)**100",
    "2**(x+10**100)",
    "exp(10**100*log(9))",
    "sin(exp(exp(100)))",
    "9**9999",
  ])("the huge expression %s is marked incorrect and previewed without a timeout", async (response) => {
    expect((await mark(response, "1")).is_correct).toBe(false);
    expect(await call("preview", { response })).toHaveProperty("preview");
  });

  test("a preview has the response as LaTeX and in SymPy's syntax", async () => {
    const { preview } = await call("preview", { response: "x^2/2" });
    expect(preview).toEqual({ latex: "\\frac{x^{2}}{2}", sympy: "x**2/2" });
  });

  test("its healthcheck passes", async () => {
    expect(await call("healthcheck")).toMatchObject({ tests_passed: true, failures: [] });
  });
});
