import type { TestId } from "./suite/run-test.ts";

/**
 * Maps a renamed test's current `group: name` to its released `group: name`. `--filter` matches both, so that
 * users' existing commands keep selecting the same tests.
 */
export const FORMER_TITLES: Readonly<Record<string, string>> = {
  "cases: a case whose params is not an object gets a warning":
    "cases: params that are no object are a warning",
  "cases: a case's params override the request's params": "cases: a case's params lie over the request's",
  "cases: a mark of 1 or 0 sets is_correct": "cases: a mark of 1 or 0 decides",
  'cases: a mark of true or "1" sets is_correct': 'cases: a mark of true or "1" decides',
  "chat: /chat/health returns the function's capabilities, with defaults for the rest":
    "chat: its health is the function's, with the rest filled in",
  "chat: a function that does not implement chat gets a 501": "chat: a function without it gets a 501",
  "chat: an empty message list is a 400, and a result without content is a 500":
    "chat: no messages is a 400, and no output a 500",
  "faults: a function that cannot start gets a 503, and requests succeed once it can":
    "faults: a function that cannot start gets a 503, and service returns with it",
  "fuzz: a corrupted reply never gives a wrong mark or affects another request":
    "fuzz: a damaged reply is no wrong mark, and harms no other",
  "lambda: a function that cannot start gets a 503, and requests succeed once it can":
    "lambda: a function that cannot start gets a 503, and service returns with it",
  "limits: 600 MB on stderr are absorbed, with and without newlines":
    "limits: 600 MB on stderr are absorbed, in short lines and in none",
  "limits: 600 MB on stdout are absorbed, with and without newlines":
    "limits: 600 MB on stdout are absorbed, in short lines and in none",
  "mued: a result's extra fields are passed on, and non-string feedback becomes JSON text":
    "mued: a result's other members are passed on, and feedback that is no string is JSON text",
  "mued: each submission type reads its own content field, and falls back to value":
    "mued: each type has its member, or else value",
  "params schema: a misspelled param is refused, and the schema's defaults are added":
    "requests: a schema for params refuses a mistyped one, and adds its defaults",
  "progress: a chat reports the thinking stage, and a failure ends with an error and no result":
    "progress: a chat thinks, and a failure ends with an error and no result",
  "progress: the reply is plain JSON for a bad request, for version 0.1.0, and when streaming is disabled":
    "progress: a bad request, version 0.1.0 and the setting each give plain JSON",
  "requests: a bearer token and a request id are accepted, and the command is case-insensitive":
    "requests: a bearer token, a request id, and a command in any case",
  "results: a non-zero exit status is an error, even with a valid response file":
    "results: a failed process is no mark, whatever its file holds",
  "results: a result that violates the schema is an error":
    "results: a result that breaks the schema is no mark",
  "stopping: the function's child processes are stopped too":
    "stopping: the function's own children go with it",
  "stress: a fault affects no other request, and nothing leaks":
    "stress: a fault costs no other request, and leaves nothing",
  "requests: a body with a byte-order mark, in UTF-16 or in a declared charset is decoded correctly":
    "requests: a byte-order mark, UTF-16 and a charset give the same result",
  "mued: feedback cases are applied, and a large value is not truncated":
    "mued: cases apply, and a large value travels whole",
  "real functions: hand-written: a crash at start-up does not make the next worker use the wrong framing":
    "real functions: hand-written: a failed start leaves no function on the wrong framing",
  "real functions: lf_toolkit: on the file interface, it reports an error as a string and exits with status 0":
    "real functions: lf_toolkit: in a file, an error is a string and the status is 0",
  "real functions: Wolfram: needs an integer id, returns HTTP 200 even for an error, and then closes the connection":
    "real functions: Wolfram: needs an integer id, and its HTTP server says 200 and closes",
  "real functions: lf_toolkit: printed output arrives late, in 8 KB blocks, with no newline before the next header":
    "real functions: lf_toolkit: prints arrive late, in 8 KB lumps, glued to a header",
  "real functions: Lean: uses flat messages, and reports an error only on stderr and with exit status 1":
    "real functions: Lean: flat messages, and an error is status 1 with stderr only",
  "progress: a callback receiver that is down or never replies changes no result, and shutdown waits for the last callback":
    "progress: a receiver that is absent or silent changes no result, and a stop waits for the last step",
  "progress: a callback still gets the mark after the client has disconnected":
    "progress: a callback still gets the mark of a caller that has left",
  "progress: on Lambda a callback receiver that never replies is abandoned before the deadline":
    "progress: on Lambda a silent receiver is given up before the deadline",
  "cases: a full queue never changes a mark, even when the worker dies during a case":
    "cases: a full queue never changes a mark, even when a case loses the worker",
  "faults: a closed connection fails that call alone, and the worker is not replaced":
    "faults: a hang-up fails that call alone, and the worker stays",
  "lambda: a dropped connection is reopened": "lambda: a dropped connection is made again",
  "faults: no request fails after a few failed starts": "faults: a few failed starts cost no request",
  "lifecycle: a missing executable stops start-up, and is named in the log":
    "lifecycle: a missing executable is named at the start",
  "lifecycle: a command that is not executable, or a missing folder, stops start-up and is named in the log":
    "lifecycle: a command that is not executable, or a missing folder, is named at the start",
  "lifecycle: a bad setting stops start-up, and is named in the log":
    "lifecycle: a bad setting is named at the start",
  "lifecycle: a port that is in use stops start-up, and is named in the log":
    "lifecycle: a port that is taken is named at the start",
  "limits: clients that stall while sending do not delay other requests":
    "limits: clients that stall while sending hold up nobody",
  "monitoring: metrics count requests, cases and restarts, and contain no text from a client":
    "monitoring: metrics count requests, cases and restarts, and hold no caller's text",
  "mued: a submission is marked under any URL path prefix": "mued: a submission is marked, under any prefix",
  "output: what the function prints just before it exits is logged":
    "output: output, then an exit: no line is lost",
  "pool: a socket file that a killed run left behind does not prevent start-up":
    "pool: a socket file left by a killed run is no obstacle",
  "pool: with one request per worker, each request gets a fresh process that was started in advance":
    "pool: with a limit of one request, each gets a fresh process that was started ahead",
  "pool: the minimum number of workers starts without a request, and further idle workers are stopped":
    "pool: the minimum starts without a request, and idle workers above it are stopped",
  "results: an incomplete message after a reply does not affect later calls":
    "results: something unfinished after a reply harms no later call",
  "results: a response file may have a byte-order mark, and may omit the command field":
    "results: a response file may have a byte-order mark, and no command",
  "stopping: SIGINT leaves no process, socket or file either": "stopping: SIGINT stops it as cleanly",
  "progress: the progress URL refuses events that are invalid, too large, too many or too late":
    "progress: the progress URL refuses what is wrong, too large, too much or too late",
  "progress: a client that disconnects or stops reading its stream does not delay other requests":
    "progress: a reader that leaves or stalls holds up nobody",
  "progress: a stream has each stage once, with or without cases, and ends with the feedback and the steps":
    "progress: a stream has each stage once, cases or not, and ends with the feedback and the steps",
  "real functions: hand-written: reads lines, and ignores headers":
    "real functions: hand-written: reads lines, and passes over headers",
  "lambda: at the deadline a request gets a 504, even during a case, and the next request gets a fresh worker":
    "lambda: at the deadline a request gets a 504, even in its cases, and the next a fresh worker",
  "lambda: events are answered, and SIGTERM leaves no process or file behind":
    "lambda: events are answered, and SIGTERM leaves nothing",
};

/** Returns the full title under which a test was released, or undefined if it has not been renamed. */
export function formerTitleOf({ group, name, transport }: TestId): string | undefined {
  const former = FORMER_TITLES[`${group}: ${name}`];
  return former && `${former} [${transport}]`;
}
