import { ALL_TRANSPORTS } from "./transports.ts";

/**
 * The features that a program under test may lack. Its profile (a JSON file that says how to start the
 * program) lists those features under `skip`. docs/conformance.md describes each feature. Users keep these
 * names in their profiles, so never rename or remove a feature.
 */
export const FEATURES = [
  ...ALL_TRANSPORTS,
  "error-codes",
  "exit-codes",
  "start-checks",
  "forced-stop",
  "secrets",
  "output-log",
  "request-headers",
  "encodings",
  "params-schema",
  "h2c",
  "ready",
  "limits",
  "parallel",
  "pool-settings",
  "handshakes",
  "flat",
  "mark-spellings",
  "case-warnings",
  "original-feedback",
  "cases-concurrency",
  "lambda",
  "lambda-timing",
  "lambda-ids",
  "lambda-shapes",
  "freezing",
  "mued",
  "mued-extras",
  "chat",
  "progress",
  "openapi",
  "metrics",
  "request-log",
  "sentry",
  "lost-cases",
  "platform",
  "worker-environment",
  "handlers",
  "warmup",
  "worker-limits",
  "cloud-run",
  "startup-log",
  "build-info",
  "openapi-params",
] as const;

export type Feature = (typeof FEATURES)[number];
