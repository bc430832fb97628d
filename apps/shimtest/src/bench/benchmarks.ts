// The list of benchmarks, and the requests that they send.
import { createHash } from "node:crypto";
import { RPC_TRANSPORTS } from "../transports.ts";
import { TYPICAL_REQUEST } from "./functions.ts";
import { HANDLER_BENCHMARKS } from "./handlers.ts";
import { COLD_START_BENCHMARK, FRESH_PROCESS_BENCHMARK, VERSION_BENCHMARK } from "./startup.ts";
import { throughputBenchmark } from "./throughput.ts";
import type { Benchmark, BenchRequest } from "./types.ts";

/**
 * The options that most benchmarks share. The "trivial" function compares the response with the answer.
 * `params.waitMs` makes the function sleep first, and `params.echo` makes it return the response too.
 */
const DEFAULTS = { function: "trivial", transport: "stdio", workers: 1, connections: 1 } as const;
const CASE_COUNT = 20;

const correctRequest = (response: string, answer: string, params = {}): BenchRequest => ({
  body: { response, answer, params },
  expected: { is_correct: true },
});
const trivialRequest = () => correctRequest("right", "right");

const echoRequest = (response: unknown): BenchRequest => ({
  body: { response, answer: "other", params: { echo: true } },
  expected: { is_correct: false, echo: response },
});

const pseudoRandomBytes = (bytes: number) => createHash("shake128", { outputLength: bytes }).digest();
/**
 * Builds an echo request whose response is `length` characters of base64, like a submitted image. Base64
 * encodes three bytes as four characters.
 */
const base64Request = (length: number) => echoRequest(pseudoRandomBytes(0.75 * length).toString("base64"));
/**
 * Builds an echo request whose response is a list of edges, like a submitted graph. An edge is about 40 bytes
 * of JSON, so the list is about `length` bytes.
 */
const graphRequest = (length: number) =>
  echoRequest(
    Array.from(pseudoRandomBytes(length / 40), (byte, index) => ({
      from: `n${index}`,
      to: byte,
      weight: byte + 0.5,
    })),
  );

/**
 * Builds a request with cases (alternative answers) of which only the last matches, so that every case is
 * evaluated.
 */
function lastCaseRequest(): BenchRequest {
  const cases = Array.from({ length: CASE_COUNT }, (_, index) => ({
    answer: `${index}`,
    feedback: `case ${index}`,
  }));
  return {
    body: { response: `${CASE_COUNT - 1}`, answer: "other", params: { waitMs: 20, cases } },
    expected: { is_correct: false, matched_case: CASE_COUNT - 1, feedback: `case ${CASE_COUNT - 1}` },
  };
}

/** Defines a benchmark for each RPC transport, in which the function echoes `length` characters. */
const roundTrips = (sizeLabel: string, length: number) =>
  RPC_TRANSPORTS.map((transport) =>
    throughputBenchmark({
      ...DEFAULTS,
      name: `${sizeLabel} round trip, ${transport}`,
      transport,
      request: () => base64Request(length),
      // Peak memory is reported only for large messages, and only on the default transport.
      metrics: length > 1e6 && transport === "stdio" ? ["rate", "peakMemory"] : ["rate"],
    }),
  );

/**
 * Every benchmark, in report order. shimtest's README describes each. Users select them by name with
 * `--filter`, so keep the names stable.
 */
export const BENCHMARKS: readonly Benchmark[] = [
  throughputBenchmark({
    name: "SymPy at about 50 ms, 2 workers",
    function: "sympy",
    transport: "stdio",
    workers: 2,
    connections: 8,
    request: () => TYPICAL_REQUEST,
    metrics: ["rate"],
  }),
  throughputBenchmark({
    ...DEFAULTS,
    name: "A wait of 50 ms, 16 workers",
    workers: 16,
    connections: 32,
    request: () => correctRequest("right", "right", { waitMs: 50 }),
    metrics: ["rate"],
  }),
  throughputBenchmark({
    ...DEFAULTS,
    name: "Trivial, 1 connection",
    request: trivialRequest,
    metrics: ["rate", "p99", "cpu"],
  }),
  throughputBenchmark({
    ...DEFAULTS,
    name: "Trivial, 16 connections",
    connections: 16,
    request: trivialRequest,
    metrics: ["rate", "p99", "cpu", "idleMemory", "peakMemory"],
  }),
  ...roundTrips("4 KB", 4000),
  ...roundTrips("4 MB", 4e6),
  throughputBenchmark({
    ...DEFAULTS,
    name: "1 MB graph, stdio",
    request: () => graphRequest(1e6),
    metrics: ["rate"],
  }),
  throughputBenchmark({
    ...DEFAULTS,
    name: `${CASE_COUNT} cases of 20 ms, 8 at once`,
    workers: 8,
    settings: { CASES_CONCURRENCY: "8" },
    caseCount: CASE_COUNT,
    request: lastCaseRequest,
    metrics: ["median"],
  }),
  FRESH_PROCESS_BENCHMARK,
  // "Files" is the `file` transport, on which each call starts a process that reads and writes files.
  ...(["trivial", "shell"] as const).map((functionName) =>
    throughputBenchmark({
      ...DEFAULTS,
      name: functionName === "shell" ? "Files, a shell script" : "Files, trivial",
      function: functionName,
      transport: "file",
      request: trivialRequest,
      metrics: ["rate"],
    }),
  ),
  COLD_START_BENCHMARK,
  VERSION_BENCHMARK,
  ...HANDLER_BENCHMARKS,
];
