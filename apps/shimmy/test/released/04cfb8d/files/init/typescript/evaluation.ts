// Marks a number or a fraction, such as 0.75 or 3/4.

/** params.schema.json describes the params, and gives their defaults. */
interface Params {
  rtol: number; // The relative tolerance.
}

const HINT = "Enter a number or a fraction, such as 0.75 or 3/4.";

/** Compares the student's response with the teacher's answer. */
export function evaluationFunction(response: unknown, answer: unknown, params: Params) {
  const expected = parseNumber(answer);
  if (expected === undefined) throw new Error("The answer must be a number or a fraction.");
  const actual = parseNumber(response);
  if (actual === undefined) return { is_correct: false, feedback: HINT };

  if (Math.abs(actual - expected) <= params.rtol * Math.abs(expected)) {
    return { is_correct: true, feedback: "Well done." };
  }
  return { is_correct: false, feedback: actual > expected ? "Too high." : "Too low." };
}

/** Shows the student how the response will be read, while they type it. */
export function previewFunction(response: unknown) {
  if (parseNumber(response) === undefined) return { preview: { feedback: HINT } };
  const [top, bottom] = String(response).split("/");
  return { preview: { latex: bottom ? `\\frac{${top}}{${bottom}}` : top } };
}

/** Returns undefined if the value is not a number or a fraction. */
function parseNumber(value: unknown): number | undefined {
  if (typeof value !== "string" && typeof value !== "number") return undefined;
  const parts = String(value).split("/");
  if (parts.length > 2 || parts.some((part) => part.trim() === "")) return undefined;
  const number = Number(parts[0]) / Number(parts[1] ?? 1);
  return Number.isFinite(number) ? number : undefined;
}
