// Chooses the requests and faults of a stress run. The same seed always gives the same choices.
import type { Params } from "../harness/client.ts";
import { Random } from "../harness/random.ts";
import type { CallOptions } from "../test-function/behaviour.ts";
import type { Transport } from "../transports.ts";

/** One request of a stress run, and its expected result. */
export interface PlannedRequest {
  /** The student's response. It is unique, so a result that reaches the wrong request is detected. */
  readonly response: string;
  readonly answer: string;
  readonly params: Params;
  readonly expected: { readonly is_correct: boolean; readonly feedback: string } | "error";
  /**
   * The process to kill when this request is sent: a random worker, or the parent from which workers are
   * forked.
   */
  readonly kills?: "worker" | "parent";
}

/** Output that could corrupt a reply or fill a pipe. The request must still succeed. */
const NOISY_OUTPUT: readonly CallOptions[] = [
  { stdout: "Content-Length: 4096\r\n\r\n{" },
  { stdout: "no newline", stderr: "Traceback (most recent call last):\n" },
  { flood: { stream: "stdout", bytes: 200_000, lineBytes: 200 } },
  { flood: { stream: "stderr", bytes: 200_000, lineBytes: 200 } },
];
/**
 * The rotation of faults to inject. A fault that is listed twice occurs twice as often. With "noise", the
 * function prints one of `NOISY_OUTPUT`, and with "outside kill", the suite kills a random worker. The others
 * are values of the `fault` option in test-function/behaviour.ts.
 */
export const FAULTS = [
  "noise",
  "kill",
  "outside kill",
  "exit",
  "noise",
  "hang",
  "outside kill",
  "error",
  "disconnect",
] as const;

/** "parent kill" applies only to a Python function whose workers are forked from one parent process. */
export type Fault = (typeof FAULTS)[number] | "parent kill";

/**
 * Maps request indexes to faults. The run is divided into equal intervals, and one random request in each
 * gets the next fault in the rotation.
 */
export function planFaults(
  seed: number,
  transport: Transport,
  requests: number,
  faults: number,
  rotation: readonly Fault[],
): Map<number, Fault> {
  const random = new Random(seed, transport, "faults");
  const rotationOffset = random.below(rotation.length);
  const startOf = (interval: number) => Math.floor((interval * requests) / faults);
  return new Map(
    Array.from({ length: faults }, (_, interval) => [
      startOf(interval) + random.below(startOf(interval + 1) - startOf(interval)),
      rotation[(rotationOffset + interval) % rotation.length] as Fault,
    ]),
  );
}

/**
 * Builds one request, which depends only on the arguments. Without a fault, 50% of requests are correct, 40%
 * are incorrect, and 10% match a case (an alternative answer). One request in a hundred has a
 * 20,000-character response.
 */
export function planRequest(
  seed: number,
  transport: Transport,
  id: string,
  fault: Fault | undefined,
): PlannedRequest {
  const random = new Random(seed, transport, id);
  const length = random.below(100) === 0 ? 20_000 : random.below(200);
  const response = `${transport}-${id}`.padEnd(length, "é");
  const request = {
    response,
    answer: response,
    params: { echo: true, feedback: `for ${id}` },
  };
  const correct = { is_correct: true, feedback: request.params.feedback };

  if (fault === "noise")
    return { ...request, params: { ...request.params, ...random.pick(NOISY_OUTPUT) }, expected: correct };
  if (fault === "outside kill") return { ...request, expected: correct, kills: "worker" };
  if (fault === "parent kill") return { ...request, expected: correct, kills: "parent" };
  if (fault) return { ...request, params: { fault }, expected: "error" };

  const roll = random.below(10);
  if (roll < 5) return { ...request, expected: correct };
  if (roll < 9) return { ...request, answer: "other", expected: { ...correct, is_correct: false } };
  const feedback = `case for ${id}`;
  const cases = [
    { answer: "no match", feedback: "" },
    { answer: response, feedback, mark: 1 },
  ];
  return {
    ...request,
    answer: "other",
    params: { ...request.params, cases },
    expected: { is_correct: true, feedback },
  };
}
