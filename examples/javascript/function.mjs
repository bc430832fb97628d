// Marks a numeric response against the answer, within a relative tolerance (`params.rtol`, 1% by default). It
// reads one JSON-RPC request per line from stdin, and prints one reply per line.

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

function toNumber(value) {
  // Text that is pasted from a document may have a typographic minus sign (U+2212).
  const text = typeof value === "string" ? value.trim().replaceAll("−", "-") : "";
  const number = DECIMAL.test(text) ? Number(text) : value;
  return Number.isFinite(number) ? number : undefined;
}

function evaluate({ response, answer, params }) {
  const [given, expected, rtol] = [response, answer, params.rtol ?? 0.01].map(toNumber);
  // An invalid answer is the teacher's mistake, so it throws. An invalid response gets feedback instead.
  if (expected === undefined || !(rtol >= 0)) throw new Error("the answer and rtol must be numbers");
  if (given === undefined) return { is_correct: false, feedback: "Please enter a number." };
  // The small margin allows for rounding: in floating point, 1.01 - 1 is slightly more than 0.01.
  const tolerance = rtol * Math.abs(expected) * (1 + 1e-9);
  if (Math.abs(given - expected) <= tolerance) return { is_correct: true, feedback: "Correct." };
  return { is_correct: false, feedback: given > expected ? "Too large." : "Too small." };
}

function preview({ response }) {
  return { preview: { latex: String(toNumber(response) ?? "?").replace(/e\+?(.+)/, " \\times 10^{$1}") } };
}

function healthcheck() {
  const passed = evaluate({ response: "1.0", answer: 1, params: {} }).is_correct;
  const tests = [{ name: "1.0 is 1" }];
  return { tests_passed: passed, successes: passed ? tests : [], failures: passed ? [] : tests, errors: [] };
}

const methods = new Map(Object.entries({ eval: evaluate, preview, healthcheck }));

function answerTo({ method, params }) {
  if (!methods.has(method)) return { error: { code: -32601, message: "Method not found" } };
  try {
    return { result: methods.get(method)(params[0]) };
  } catch (error) {
    return { error: { code: -32000, message: error.message } };
  }
}

// Lines are split by hand, because node:readline also splits at U+2028, which a student's text may contain.
let unfinished = "";
for await (const text of process.stdin.setEncoding("utf8")) {
  const lines = text.split("\n");
  lines[0] = unfinished + lines[0];
  unfinished = lines.pop();
  // Lines that are not JSON are Content-Length headers, which a line-based function can ignore.
  for (const request of lines.filter((line) => line.startsWith("{")).map((line) => JSON.parse(line))) {
    console.log(JSON.stringify({ jsonrpc: "2.0", id: request.id, ...answerTo(request) }));
  }
}
