export const SOCKETS = ["ipc", "tcp", "http", "ws"] as const;
export const TRANSPORTS = ["stdio", ...SOCKETS] as const;
export const WIRES = [...TRANSPORTS, "file"] as const;

/** How a function is called: over one of the transports, or with files. */
export type Wire = (typeof WIRES)[number];

/** What a profile may skip. docs/conformance.md says what each covers. */
export const FEATURES = [
  ...WIRES,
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
] as const;

export type Feature = (typeof FEATURES)[number];
