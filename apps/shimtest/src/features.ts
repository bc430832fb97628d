import { ALL_TRANSPORTS } from "./transports.ts";

/**
 * The features that a program under test may lack. The program's profile, a JSON file that says how to start
 * it, lists the missing features under `skip`. Users keep these names in their profiles, so never rename or
 * remove a feature.
 *
 * The comments below are only summaries. shimtest's README describes every feature.
 */
export const FEATURES = [
  ...ALL_TRANSPORTS,
  "error-codes",
  "exit-codes",
  "start-checks", // Rejects an invalid setting, command or folder at start-up.
  "forced-stop", // Stops at once on a second signal.
  "secrets", // Hides the API key from the function, and the function's output from the caller.
  "output-log", // Copies the function's output to the log.
  "request-headers", // Supports bearer tokens, X-Request-Id and a case-insensitive `command` header.
  "encodings", // Accepts byte-order marks, UTF-16 and other charsets.
  "params-schema",
  "h2c", // Serves HTTP/2 without TLS.
  "ready", // Serves /ready.
  "limits", // Limits the size of requests and the length of the queue.
  "parallel", // Runs several long-lived workers at once.
  "own-workers", // Calls only workers that it started, even if another program takes their address.
  "pool-settings",
  "handshakes", // Detects a function's message framing at start-up, and whether it can be pinged.
  "flat", // Can send `response` and `answer` to the function as top-level fields.
  "mark-spellings", // Accepts `true` or "1" as the mark of a case (an alternative answer in a request).
  "case-warnings", // Warns about a case whose `params` are unusable.
  "original-feedback", // Can append the feedback for the main answer to a matching case's feedback.
  "cases-concurrency",
  "lambda",
  "lambda-timing", // Starts a worker during Lambda's init phase, and responds with 504 before the deadline.
  "lambda-ids", // Echoes an invocation's id, and logs the request and trace ids.
  "lambda-shapes", // Accepts direct Lambda invocations, and rejects an unknown kind of event.
  "freezing", // Keeps working after a pause. Lambda pauses a program between invocations.
  "mued", // Serves /evaluate, from the µEd API for education services.
  "mued-extras", // Passes on a result's extra fields, and reports health for a function with no healthcheck.
  "chat",
  "progress",
  "openapi",
  "metrics",
  "request-log",
  "sentry",
  "lost-cases", // Fails the request if a case that could change `is_correct` times out or is killed.
  "case-retry", // Repeats a case on a new worker if a reused worker exits during it.
  "platform", // Accepts the requests of Lambda Feedback, the platform that calls evaluation functions.
  "worker-environment", // Sets a function's default environment variables, and keeps its stdin open.
  "handlers", // Imports a plain Python function, and forks worker processes to run that function.
  "warmup",
  "worker-limits",
  "record",
  "cloud-run", // Listens on PORT when K_SERVICE is set, as Google Cloud Run requires.
  "startup-log",
  "build-info",
  "openapi-params", // Includes the params schema in /openapi.json.
  "null-answer", // Can call the function with the answer null.
  "platform-events", // Accepts a GET with a command, direct events with a path, and a chat on any path.
  "log-reasons", // Logs each request's mark, and why a request, a result or a case is invalid.
  "schema-loops", // Reports an endless loop in the params schema.
  "partial-credit", // Turns a case's fractional mark into the result's `partial_credit`.
] as const;

export type Feature = (typeof FEATURES)[number];
