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
};

/** Returns the full title under which a test was released, or undefined if it has not been renamed. */
export function formerTitleOf({ group, name, transport }: TestId): string | undefined {
  const former = FORMER_TITLES[`${group}: ${name}`];
  return former && `${former} [${transport}]`;
}
