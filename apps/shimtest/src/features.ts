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
  "start-checks", // Rejects an invalid setting, command or folder at start-up.
  "forced-stop", // Stops at once on a second signal.
  "secrets", // Hides the API key from the function, and the function's output from the caller.
  "output-log", // Copies the function's output to the log.
  "request-headers",
  "encodings",
  "params-schema",
  "h2c", // Serves HTTP/2 without TLS.
  "ready", // Serves /ready.
  "limits", // Limits the size of requests and the length of the queue.
  "parallel", // Runs several long-lived workers at once.
  "pool-settings",
  "handshakes", // Works with hand-written functions, such as those that frame messages differently.
  "flat", // Can send `response` and `answer` to the function as top-level fields.
  "mark-spellings", // Accepts `true` or "1" as the mark of a case (an alternative answer in a request).
  "case-warnings",
  "original-feedback", // Can append the first evaluation's feedback to that of a matching case.
  "cases-concurrency",
  "lambda",
  "lambda-timing",
  "lambda-ids",
  "lambda-shapes", // Accepts direct Lambda invocations, and rejects an unknown kind of event.
  "freezing", // Keeps working after being paused, as Lambda pauses it between invocations.
  "mued", // Serves /evaluate, from the µEd API for education services.
  "mued-extras",
  "chat",
  "progress",
  "openapi",
  "metrics",
  "request-log",
  "sentry",
  "lost-cases", // Fails a request if a case that timed out or was killed could have changed the mark.
  "platform", // Accepts the requests of Lambda Feedback, the platform that calls evaluation functions.
  "worker-environment",
  "handlers", // Loads a plain Python function itself, and forks a worker process to run it.
  "warmup",
  "worker-limits",
  "cloud-run",
  "startup-log",
  "build-info",
  "openapi-params",
] as const;

export type Feature = (typeof FEATURES)[number];
