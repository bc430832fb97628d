// The files that `shimmy init` writes. By default, both languages implement the same evaluation function.
import { PROGRAMMING_FILES } from "./example-files.ts";

export type Language = "python" | "typescript";

export interface TemplateFile {
  readonly name: string;
  /** A description, which `init` prints beside the file's name. */
  readonly purpose: string;
  readonly text: string;
}

const PYTHON_FUNCTION = String.raw`"""Marks a number or a fraction, such as 0.75 or 3/4."""

from __future__ import annotations

import math
from typing import Any

HINT = "Enter a number or a fraction, such as 0.75 or 3/4."


def evaluation_function(response: Any, answer: Any, params: dict[str, Any]) -> dict[str, Any]:
    """Compare the student's response with the teacher's answer."""
    expected = parse_number(answer)
    if expected is None:
        raise ValueError("The answer must be a number or a fraction.")
    actual = parse_number(response)
    if actual is None:
        return {"is_correct": False, "feedback": HINT}

    # rtol is the relative tolerance. params.schema.json describes the params, and gives their defaults.
    if abs(actual - expected) <= params["rtol"] * abs(expected):
        return {"is_correct": True, "feedback": "Well done."}
    return {"is_correct": False, "feedback": "Too high." if actual > expected else "Too low."}


def preview_function(response: Any, params: dict[str, Any]) -> dict[str, Any]:
    """Show the student how the response will be read, while they type it."""
    if parse_number(response) is None:
        return {"preview": {"feedback": HINT}}
    top, slash, bottom = str(response).partition("/")
    return {"preview": {"latex": rf"\frac{{{top}}}{{{bottom}}}" if slash else top}}


def parse_number(value: Any) -> float | None:
    """Return None if the value is not a number or a fraction."""
    top, slash, bottom = str(value).partition("/")
    try:
        number = float(top) / float(bottom) if slash else float(top)
    except (ValueError, ZeroDivisionError):
        return None
    return number if math.isfinite(number) else None
`;

const TYPESCRIPT_FUNCTION = `// Marks a number or a fraction, such as 0.75 or 3/4.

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
  return { preview: { latex: bottom ? \`\\\\frac{\${top}}{\${bottom}}\` : top } };
}

/** Returns undefined if the value is not a number or a fraction. */
function parseNumber(value: unknown): number | undefined {
  if (typeof value !== "string" && typeof value !== "number") return undefined;
  const parts = String(value).split("/");
  if (parts.length > 2 || parts.some((part) => part.trim() === "")) return undefined;
  const number = Number(parts[0]) / Number(parts[1] ?? 1);
  return Number.isFinite(number) ? number : undefined;
}
`;

const TESTS = String.raw`# Run these with "shimmy test". A result must match the fields in expected_result.
title: Marking
tests:
  - description: An equal fraction is correct
    answer: "3/4"
    response: "6/8"
    expected_result: {is_correct: true}

  - description: A wrong response gets a hint
    answer: "3/4"
    sub_tests: # Each sub-test uses this test's answer and params.
      - response: "4/3"
        expected_result: {is_correct: false, feedback: "Too high."}
      - response: "0.7"
        expected_result: {is_correct: false, feedback: "Too low."}

  - description: rtol sets the tolerance
    answer: "3/4"
    params: {rtol: 0.1}
    response: "0.7"
    expected_result: {is_correct: true}

  - description: An answer that is not a number is an error
    answer: "three quarters"
    response: "3/4"
    expected_error: must be a number
---
title: Preview
tests:
  - description: A fraction is typeset
    command: preview
    response: "3/4"
    expected_result:
      preview: {latex: '\frac{3}{4}'}
`;

const PARAMS_SCHEMA = `{
  "type": "object",
  "properties": {
    "rtol": {
      "description": "The relative tolerance. With 0.05, a response within 5% of the answer is correct.",
      "type": "number",
      "minimum": 0,
      "default": 0.001
    }
  },
  "additionalProperties": false
}
`;

const DOCKERIGNORE = `# A pattern that starts with **/ applies in every folder.
**/.git
**/.venv
**/__pycache__
node_modules

# These may hold secrets.
**/.env
**/.env.*

# Spreadsheets may hold students' names and marks.
**/*.csv
**/*.tsv
**/*.xls
**/*.xlsx
**/*.ods

# To keep a data file that the function reads, name it below, after an exclamation mark:
# !data/constants.csv
`;

/** Returns a Dockerfile that runs shimmy and the function as user 65534, the unprivileged "nobody". */
function dockerfile(baseImage: string, installSteps: string, sourceFile: string): string {
  return `# Build shimmy:local first, in shimmy's repository:
#   docker build --platform linux/amd64 --provenance=false -f deploy/Dockerfile -t shimmy:local .
# Then, in this folder:
#   docker build --platform linux/amd64 --provenance=false -t my-function .
#   docker run --rm -p 127.0.0.1:8080:8080 my-function
# For AWS Lambda, build both images for the Lambda function's architecture, and without attestations:
#   docker build --platform linux/amd64 --provenance=false -f deploy/Dockerfile -t shimmy:local .
#   docker build --platform linux/amd64 --provenance=false -t my-function .
FROM shimmy:local AS shimmy

FROM ${baseImage}
WORKDIR /app
${installSteps}
COPY --from=shimmy /shimmy /usr/local/bin/shimmy
COPY . .
# The function runs as user 65534 ("nobody"), who does not own these files, so make them readable by all.
RUN chmod -R a+rX .

ENV FUNCTION_HANDLER=/app/${sourceFile} LOG_FORMAT=production
USER 65534
EXPOSE 8080
CMD ["shimmy"]
`;
}

const PYTHON_IMAGE = "python:3.12-slim-bookworm";
const INSTALL_REQUIREMENTS = "COPY requirements.txt .\nRUN pip install --no-cache-dir -r requirements.txt";

type NameAndText = [name: string, text: string];

function projectFiles(
  [sourceName, sourceText]: NameAndText,
  [manifestName, manifestText]: NameAndText,
  dockerfileText: string,
): TemplateFile[] {
  return [
    { name: sourceName, purpose: "The function and its preview", text: sourceText },
    { name: "eval_tests.yaml", purpose: "The results that you expect", text: TESTS },
    { name: "params.schema.json", purpose: "The params that a teacher can set", text: PARAMS_SCHEMA },
    { name: manifestName, purpose: "The packages that the function needs", text: manifestText },
    { name: "Dockerfile", purpose: "The image to deploy", text: dockerfileText },
    { name: ".dockerignore", purpose: "What stays out of the image", text: DOCKERIGNORE },
  ];
}

export const TEMPLATES: Record<Language, readonly TemplateFile[]> = {
  python: projectFiles(
    ["evaluation.py", PYTHON_FUNCTION],
    [
      "requirements.txt",
      "# List the packages that the function imports, one on each line, such as sympy==1.13.3\n",
    ],
    dockerfile(PYTHON_IMAGE, INSTALL_REQUIREMENTS, "evaluation.py"),
  ),
  typescript: projectFiles(
    ["evaluation.ts", TYPESCRIPT_FUNCTION],
    ["package.json", '{\n  "private": true,\n  "type": "module",\n  "dependencies": {}\n}\n'],
    dockerfile("node:24-bookworm-slim", "COPY package*.json ./\nRUN npm install --omit=dev", "evaluation.ts"),
  ),
};

const INSTALL_GCC = `# hadolint ignore=DL3008
RUN apt-get update && apt-get install -y --no-install-recommends gcc libc6-dev && rm -rf /var/lib/apt/lists/*`;

/** The Python template's files, with those of examples/programming in place of the function's own. */
export function programmingTemplate(): TemplateFile[] {
  const texts: Record<string, string> = {
    ...PROGRAMMING_FILES,
    Dockerfile: dockerfile(PYTHON_IMAGE, `${INSTALL_GCC}\n${INSTALL_REQUIREMENTS}`, "evaluation.py"),
    ".dockerignore": `${DOCKERIGNORE}\n# Zip files may hold students' work.\n**/*.zip\n`,
  };
  const purposes: Record<string, string> = {
    "evaluation.py": "The function, which marks Python and C programs",
  };
  const answer = { name: "answer.json", purpose: "A question's inputs and expected outputs", text: "" };
  return [...TEMPLATES.python, answer].map(({ name, purpose, text }) => ({
    name,
    purpose: purposes[name] ?? purpose,
    text: texts[name] ?? text,
  }));
}
