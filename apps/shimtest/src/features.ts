export const SOCKETS = ["ipc", "tcp", "http", "ws"] as const;
export const TRANSPORTS = ["stdio", ...SOCKETS] as const;
export const WIRES = [...TRANSPORTS, "file"] as const;

/** How a function is called: over one of the transports, or with files. */
export type Wire = (typeof WIRES)[number];

export type SocketWire = (typeof SOCKETS)[number];

/** How the variables for a socket's address end: the program's setting, and the one that the function gets. */
export const ADDRESS_NAMES = { ipc: "IPC_ENDPOINT", tcp: "TCP_ADDRESS", http: "HTTP_URL", ws: "WS_URL" };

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
  "lost-cases",
  "platform",
  "worker-environment",
] as const;

export type Feature = (typeof FEATURES)[number];
