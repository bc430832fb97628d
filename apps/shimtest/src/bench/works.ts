// All that the benchmark times. docs/conformance.md describes each.
import { createHash } from "node:crypto";
import { TRANSPORTS } from "../features.ts";
import { saturating } from "./saturation.ts";
import { FIRST_ANSWER, FRESH_PROCESSES, VERSION } from "./starts.ts";
import type { Question, Work } from "./work.ts";

const ONE_AT_A_TIME = { function: "trivial", wire: "stdio", workers: 1, connections: 1 } as const;
const CASES = 20;

const correct = (response: string, answer: string, params = {}): Question => ({
  body: { response, answer, params },
  expected: { is_correct: true },
});
const trivial = () => correct("right", "right");

const echoed = (response: unknown): Question => ({
  body: { response, answer: "other", params: { echo: true } },
  expected: { is_correct: false, echo: response },
});

const noise = (bytes: number) => createHash("shake128", { outputLength: bytes }).digest();
/** As an image is sent. */
const base64 = (length: number) => echoed(noise(0.75 * length).toString("base64"));
/** As a graph is sent. Each edge is about 40 bytes. */
const graph = (length: number) =>
  echoed(
    Array.from(noise(length / 40), (byte, index) => ({ from: `n${index}`, to: byte, weight: byte + 0.5 })),
  );

function lastCaseMatches(): Question {
  const cases = Array.from({ length: CASES }, (_, index) => ({
    answer: `${index}`,
    feedback: `case ${index}`,
  }));
  return {
    body: { response: `${CASES - 1}`, answer: "other", params: { waitMs: 20, cases } },
    expected: { is_correct: false, matched_case: CASES - 1, feedback: `case ${CASES - 1}` },
  };
}

const roundTrips = (size: string, length: number) =>
  TRANSPORTS.map((wire) =>
    saturating({
      ...ONE_AT_A_TIME,
      name: `${size} round trip, ${wire}`,
      wire,
      question: () => base64(length),
      measures: length > 1e6 && wire === "stdio" ? ["rate", "peakMemory"] : ["rate"],
    }),
  );

export const WORKS: readonly Work[] = [
  saturating({
    name: "SymPy at about 50 ms, 2 workers",
    function: "sympy",
    wire: "stdio",
    workers: 2,
    connections: 8,
    question: () => correct("(x + y)**2", "x**2 + 2*x*y + y**2"),
    measures: ["rate"],
  }),
  saturating({
    ...ONE_AT_A_TIME,
    name: "A wait of 50 ms, 16 workers",
    workers: 16,
    connections: 32,
    question: () => correct("right", "right", { waitMs: 50 }),
    measures: ["rate"],
  }),
  saturating({
    ...ONE_AT_A_TIME,
    name: "Trivial, 1 connection",
    question: trivial,
    measures: ["rate", "p99", "cpu"],
  }),
  saturating({
    ...ONE_AT_A_TIME,
    name: "Trivial, 16 connections",
    connections: 16,
    question: trivial,
    measures: ["rate", "p99", "cpu", "idleMemory", "peakMemory"],
  }),
  ...roundTrips("4 KB", 4000),
  ...roundTrips("4 MB", 4e6),
  saturating({ ...ONE_AT_A_TIME, name: "1 MB graph, stdio", question: () => graph(1e6), measures: ["rate"] }),
  saturating({
    ...ONE_AT_A_TIME,
    name: `${CASES} cases of 20 ms, 8 at once`,
    workers: 8,
    settings: { CASES_CONCURRENCY: "8" },
    furtherCalls: CASES,
    question: lastCaseMatches,
    measures: ["median"],
  }),
  FRESH_PROCESSES,
  ...(["trivial", "shell"] as const).map((name) =>
    saturating({
      ...ONE_AT_A_TIME,
      name: name === "shell" ? "Files, a shell script" : "Files, trivial",
      function: name,
      wire: "file",
      question: trivial,
      measures: ["rate"],
    }),
  ),
  FIRST_ANSWER,
  VERSION,
];
