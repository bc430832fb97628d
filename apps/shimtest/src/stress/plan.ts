import type { Wire } from "../features.ts";
import type { Orders } from "../function/orders.ts";
import type { Params } from "../harness/client.ts";
import { Random } from "../harness/random.ts";

/** One request of a stress run, and what must come of it. */
export interface Step {
  /** Unique, so that no other request's answer can pass for this one's. */
  readonly value: string;
  readonly answer: string;
  readonly params: Params;
  readonly expected: { readonly is_correct: boolean; readonly feedback: string } | "error";
  /** Whether some worker is killed as this request is sent, whatever it is doing. */
  readonly killsAWorker: boolean;
}

const NOISE: readonly Orders[] = [
  { stdout: "Content-Length: 4096\r\n\r\n{" },
  { stdout: "no newline", stderr: "Traceback (most recent call last):\n" },
  { flood: { stream: "stdout", bytes: 200_000, line: 200 } },
  { flood: { stream: "stderr", bytes: 200_000, line: 200 } },
];
const FAULTS = [
  "noise",
  "kill",
  "outside kill",
  "exit",
  "noise",
  "hang",
  "outside kill",
  "error",
  "hang-up",
] as const;

type Fault = (typeof FAULTS)[number];

/** Spreads the faults over the run, one in each equal stretch and every kind in turn. */
export function planFaults(seed: number, wire: Wire, requests: number, faults: number): Map<number, Fault> {
  const random = new Random(seed, wire, "faults");
  const first = random.below(FAULTS.length);
  const startOf = (stretch: number) => Math.floor((stretch * requests) / faults);
  return new Map(
    Array.from({ length: faults }, (_, stretch) => [
      startOf(stretch) + random.below(startOf(stretch + 1) - startOf(stretch)),
      FAULTS[(first + stretch) % FAULTS.length] as Fault,
    ]),
  );
}

export function planStep(seed: number, wire: Wire, index: number, fault: Fault | undefined): Step {
  const random = new Random(seed, wire, index);
  const value = `${wire}-${index}`.padEnd(random.below(100) === 0 ? 20_000 : random.below(200), "é");
  const step = {
    value,
    answer: value,
    params: { echo: true, feedback: `for ${index}` },
    killsAWorker: false,
  };
  const correct = { is_correct: true, feedback: step.params.feedback };

  if (fault === "noise")
    return { ...step, params: { ...step.params, ...random.pick(NOISE) }, expected: correct };
  if (fault === "outside kill") return { ...step, expected: correct, killsAWorker: true };
  if (fault) return { ...step, params: { fault }, expected: "error" };

  const kind = random.below(10);
  if (kind < 5) return { ...step, expected: correct };
  if (kind < 9) return { ...step, answer: "other", expected: { ...correct, is_correct: false } };
  const feedback = `case for ${index}`;
  const cases = [
    { answer: "no match", feedback: "" },
    { answer: value, feedback, mark: 1 },
  ];
  return {
    ...step,
    answer: "other",
    params: { ...step.params, cases },
    expected: { is_correct: true, feedback },
  };
}
