// Marks a numeric response against the answer, within a relative tolerance (`params.rtol`, 1% by default).

// Matches numbers such as 3, -0.5, .5 and 1e-3. `Number` alone would also accept "" and "0x10".
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

function toNumber(value) {
  // Text that is pasted from a document may have a typographic minus sign (U+2212).
  const text = typeof value === "string" ? value.trim().replaceAll("−", "-") : "";
  const number = DECIMAL.test(text) ? Number(text) : value;
  return Number.isFinite(number) ? number : undefined;
}

export function evaluationFunction(response, answer, params) {
  const [given, expected, rtol] = [response, answer, params.rtol ?? 0.01].map(toNumber);
  // An invalid answer or rtol is the teacher's mistake, so it throws. An invalid response gets feedback instead.
  if (expected === undefined) throw new Error("the answer must be a number");
  if (!(rtol >= 0)) throw new Error("rtol must be a number, 0 or more");
  if (given === undefined) return { is_correct: false, feedback: "Please enter a number." };
  // The small margin allows for rounding: in floating point, 1.01 - 1 is slightly more than 0.01.
  const tolerance = rtol * Math.abs(expected) * (1 + 1e-9);
  if (Math.abs(given - expected) <= tolerance) return { is_correct: true, feedback: "Correct." };
  return { is_correct: false, feedback: given > expected ? "Too large." : "Too small." };
}

export function previewFunction(response) {
  // The replacement turns exponent notation such as 1e+21 into LaTeX.
  return { preview: { latex: String(toNumber(response) ?? "?").replace(/e\+?(.+)/, " \\times 10^{$1}") } };
}

export function healthcheckFunction() {
  const passed = evaluationFunction("1.0", 1, {}).is_correct;
  const tests = [{ name: "1.0 is 1" }];
  return { tests_passed: passed, successes: passed ? tests : [], failures: passed ? [] : tests, errors: [] };
}
