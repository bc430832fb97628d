import type { TestId } from "./suite/run-test.ts";

/**
 * Maps a renamed test's current `group: name` to its released `group: name`. `--filter` matches both, so that
 * users' existing commands keep selecting the same tests. Never reword a value: it must stay as released.
 */
export const FORMER_TITLES: Readonly<Record<string, string>> = {
  "lifecycle: the function is started with the configured arguments, working directory and environment variables":
    "lifecycle: the function gets its arguments, folder and variables",
  "lifecycle: an RPC worker is reused between calls, and the file interface starts a process for each call":
    "lifecycle: an RPC worker stays warm, and files get a fresh process",
  "lifecycle: a missing executable stops start-up, and is named in the log":
    "lifecycle: a missing executable is named at the start",
  "lifecycle: a command that is not executable, or a missing working directory, stops start-up and is named in the log":
    "lifecycle: a command that is not executable, or a missing folder, is named at the start",
  "lifecycle: an invalid setting stops start-up, and its value appears in the log":
    "lifecycle: a bad setting is named at the start",
  "lifecycle: a port that is in use stops start-up, and is named in the log":
    "lifecycle: a port that is taken is named at the start",
  "round trips: a value that is nested 100 levels deep reaches the function and comes back unchanged":
    "round trips: a graph nested 100 deep",
  "round trips: numbers and key order in a request reach the function unchanged":
    "round trips: numbers and key order reach the function unchanged",
  "round trips: numbers and key order in a result reach the client unchanged":
    "round trips: numbers and key order come back unchanged",
  "round trips: the commands eval, preview and healthcheck each return the function's result":
    "round trips: eval, preview and healthcheck",
  'round trips: the responses "", 0, false and [] are marked, and not treated as missing':
    'round trips: the responses "", 0, false and [] are marked',
  "requests: a POST to an arbitrary path is evaluated, and /health returns ok":
    "requests: any path runs a command, and /health answers",
  "requests: a wrong HTTP method, an unknown command and malformed JSON each get a 4xx error":
    "requests: a wrong method, an unknown command and malformed JSON are the caller's fault",
  "requests: with AUTH_KEY set, a request needs the exact API key, but /health does not":
    "requests: the key is required",
  "requests: the API key reaches neither the function nor the log":
    "requests: the key reaches neither the function nor the log",
  "requests: a bearer token and a request id are accepted, and the command is case-insensitive":
    "requests: a bearer token, a request id, and a command in any case",
  "requests: a body is decoded according to its byte-order mark or declared charset, and an unknown charset is refused":
    "requests: a byte-order mark, UTF-16 and a charset give the same result",
  "requests: a body with invalid UTF-8 is refused, instead of being decoded with replacement characters":
    "requests: bytes that are not UTF-8 are refused, not replaced",
  "params schema: a misspelled param is refused, and the schema's defaults are added":
    "requests: a schema for params refuses a mistyped one, and adds its defaults",
  "results: a function's error is passed on to the client, with its code and message":
    "results: a function's error is passed on",
  "results: a result that violates the schema is an error":
    "results: a result that breaks the schema is no mark",
  'results: a reply that has both a result and "error":null counts as a success':
    'results: "error":null beside a result is no error',
  "results: a reply with the wrong id is never passed on to the client":
    "results: a reply for another call is never passed on",
  "results: an incomplete message after a reply does not affect later calls":
    "results: something unfinished after a reply harms no later call",
  "results: a non-zero exit status is an error, even with a valid response file":
    "results: a failed process is no mark, whatever its file holds",
  "results: a response file may have a byte-order mark, and may omit the command field":
    "results: a response file may have a byte-order mark, and no command",
  "cases: the result has the feedback and index of the first case that matches":
    "cases: the first match gives its feedback and index",
  "cases: the result is unchanged if the response is correct, or if no case matches":
    "cases: a correct response, or no match, leaves the result alone",
  "cases: a matching case with a mark of 1 or 0 sets is_correct": "cases: a mark of 1 or 0 decides",
  'cases: a matching case with a mark of true, false, "1" or "0" sets is_correct':
    'cases: a mark of true or "1" decides',
  "cases: a matching case with an invalid mark gets a warning, and does not change is_correct":
    "cases: any other mark is a warning, and changes nothing",
  "cases: a case's params override the request's params": "cases: a case's params lie over the request's",
  "cases: override_eval_feedback appends the function's feedback for the request's own answer":
    "cases: override_eval_feedback appends the first evaluation's feedback",
  "cases: with CASES_APPENDED_FEEDBACK=matched, override_eval_feedback appends the function's feedback for the case's answer":
    "cases: override_eval_feedback can append the matching evaluation's feedback",
  "cases: a malformed case gets a warning, and the later cases are still tried":
    "cases: a malformed case is a warning, and the search goes on",
  "cases: a case whose call returns an error, crashes or hangs gets a warning, and the later cases are still tried":
    "cases: a case that fails, crashes or hangs is a warning, and the search goes on",
  "cases: a request with 500 cases is marked, and a request with 501 is refused":
    "cases: 500 cases are tried, and 501 refused",
  "cases: if the worker crashes during a case while the queue is full, the remaining cases run before queued requests":
    "cases: a full queue never changes a mark, even when a case loses the worker",
  "cases: a case whose params is not an object gets a warning":
    "cases: params that are no object are a warning",
  "cases: the whole request fails if no worker can be started for a remaining case":
    "cases: with no worker left for a case, the whole request fails",
  "cases: cases that run concurrently give the same result as cases that run in order":
    "cases: cases that run at once give the result of running in order",
  "output: a printed line on stdout does not fail a call or restart the worker":
    "output: a printed line harms no call",
  "output: printed text with no newline on stdout does not fail a call or restart the worker":
    "output: printed text with no newline harms no call",
  "output: printed text that looks like a header on stdout does not fail a call or restart the worker":
    "output: printed text that looks like a header harms no call",
  "output: a forged reply that the function prints is not accepted as the real reply":
    "output: a student's text, printed by the function, cannot pass for a reply",
  "output: a call succeeds even if the function prints more than a pipe's buffer holds":
    "output: a function may print more than a pipe holds",
  "output: what the function prints just before it exits is logged":
    "output: output, then an exit: no line is lost",
  "output: what a crashed function printed is not included in the HTTP response":
    "output: output is never in a response",
  "output: the last lines that a function prints before a crash are logged, even with LOG_LEVEL=error":
    "output: a crash's last lines are logged even at level error",
  "faults: a function that exits during a call fails only that call, whatever its exit status":
    "faults: an exit, with any status, fails that call alone",
  "faults: a SIGKILL during a call fails only that call, and the call is not retried":
    "faults: being killed for memory fails that call alone, and it is not retried",
  "faults: a crash does not fail the queued requests": "faults: a crash does not fail the requests that wait",
  "faults: a crash is detected even if a child process keeps the worker's pipes open, and that child is stopped":
    "faults: a crash is noticed though a child holds the pipes, and the child is ended",
  "faults: a timeout fails only that call, and the worker is stopped":
    "faults: a timeout fails that call alone, and the worker is stopped",
  "faults: a reply that arrives after its call has timed out is not used for the next call":
    "faults: a late reply reaches no other call",
  "faults: a function that closes its connection during a call fails only that call, and its worker is not replaced":
    "faults: a hang-up fails that call alone, and the worker stays",
  "faults: requests get a 503 while the function cannot start, and succeed once it can":
    "faults: a function that cannot start gets a 503, and service returns with it",
  "faults: a request succeeds even if the first three workers fail to start":
    "faults: a few failed starts cost no request",
  "pool: concurrent requests start more workers, and run in parallel":
    "pool: requests run at once, each in a process of its own",
  "pool: concurrent requests run in parallel on the file interface": "pool: file calls run at once",
  "pool: each of 200 concurrent requests gets its own result, from at most FUNCTION_MAX_PROCS workers":
    "pool: 200 requests at once each get their own answer",
  "pool: when a client disconnects, its queued request is dropped, and its running request tries no cases":
    "pool: a caller that hangs up leaves the queue, and its running call starts no case",
  "pool: the minimum number of workers starts without a request, and further idle workers are stopped":
    "pool: the minimum starts without a request, and idle workers above it are stopped",
  "pool: with one request per worker, each request gets a fresh process that was started in advance":
    "pool: with a limit of one request, each gets a fresh process that was started ahead",
  "pool: with FUNCTION_WORKER_MAX_REQUESTS, all of a request's cases run on that request's worker":
    "pool: with a limit on requests, a request's cases stay on its own worker",
  "pool: /ready returns 503 until a worker is ready, while /health already responds":
    "pool: /ready waits for the function, and /health does not",
  "pool: if another server already uses the workers' address, it is sent nothing and requests still succeed":
    "pool: another program at the configured address is sent nothing",
  "pool: a socket file that a killed run left behind does not prevent start-up":
    "pool: a socket file left by a killed run is no obstacle",
  "real functions: older lf_toolkit: a function that disconnects after every reply and has no healthcheck works without a restart":
    "real functions: older lf_toolkit: hangs up after every reply, and has no healthcheck",
  "real functions: lf_toolkit: an exception that closes the connection fails that call, and the worker is reused":
    "real functions: lf_toolkit: a handler that raises closes the connection",
  'real functions: lf_toolkit: a large call that gets several "id":null errors fails at once, and the next call succeeds':
    'real functions: lf_toolkit: a long request gets several "id":null errors',
  "real functions: lf_toolkit: if extra workers take over a hard-coded socket path, the program falls back to one worker":
    "real functions: lf_toolkit: a second worker takes over a hard-coded path",
  "real functions: lf_toolkit: a worker that hangs after printing a traceback is replaced, and the traceback is logged":
    "real functions: lf_toolkit: after a traceback it never answers again",
  "real functions: lf_toolkit: calls succeed when printed output is flushed in 8 KB blocks, with no newline before a reply's header":
    "real functions: lf_toolkit: prints arrive late, in 8 KB lumps, glued to a header",
  "real functions: lf_toolkit: a worker that needs both SIGTERM and a closed stdin is stopped cleanly":
    "real functions: lf_toolkit: stops only on SIGTERM and a closed stdin together",
  "real functions: lf_toolkit: a result with an unquoted NaN or Infinity fails that call at once":
    "real functions: lf_toolkit: a bare NaN or Infinity fails that call at once",
  "real functions: lf_toolkit: an error that is a plain string in the response file is passed on, despite exit status 0":
    "real functions: lf_toolkit: in a file, an error is a string and the status is 0",
  "real functions: Wolfram: the program supports a function that needs integer ids, returns errors with HTTP 200, and then disconnects":
    "real functions: Wolfram: needs an integer id, and its HTTP server says 200 and closes",
  "real functions: Wolfram: if extra workers keep running after failing to bind a hard-coded port, the program falls back to one worker":
    "real functions: Wolfram: lives on after failing to bind a hard-coded port",
  "real functions: Lean: the program supports a function that uses the flat message format, and reports an error by exiting with status 1":
    "real functions: Lean: flat messages, and an error is status 1 with stderr only",
  "real functions: hand-written: the program supports a function that reads lines, and ignores headers":
    "real functions: hand-written: reads lines, and passes over headers",
  "real functions: hand-written: the program supports a function that reads lines, and crashes on a header":
    "real functions: hand-written: reads lines, and dies on a header",
  "real functions: hand-written: the program supports a function that crashes on an unknown method":
    "real functions: hand-written: dies on an unknown method",
  "real functions: hand-written: the program supports a function that reads lines, and crashes on an unknown method":
    "real functions: hand-written: reads lines, and dies on an unknown method",
  "real functions: hand-written: the program supports a function that crashes on a header and on an unknown method, given FUNCTION_RPC_FRAMING=line":
    "real functions: hand-written: dies on a header and on an unknown method, with the framing set",
  "real functions: hand-written: the program supports a function that never replies to an unknown method":
    "real functions: hand-written: ignores an unknown method",
  "real functions: hand-written: a crash at start-up does not make the next worker use the wrong framing":
    "real functions: hand-written: a failed start leaves no function on the wrong framing",
  "real functions: hand-written: the program supports a function that exits after each evaluation":
    "real functions: hand-written: exits after each evaluation",
  "real functions: hand-written: the program supports a function that uses Content-Length headers on a socket, given FUNCTION_RPC_FRAMING=header":
    "real functions: hand-written: headers on a socket",
  "real functions: hand-written: the program supports a function that pretty-prints its replies, with no final newline":
    "real functions: hand-written: indented replies with no final newline",
  "limits: a 1 GB body is refused, whether it has a Content-Length or is chunked":
    "limits: a 1 GB body is refused, declared or in chunks",
  "limits: JSON that is nested 200,000 levels deep is refused, in a request and in a function's reply":
    "limits: 200,000 levels of nesting are refused, in a request and in a reply",
  "limits: calls that print 600 MB on stdout succeed, with and without newlines":
    "limits: 600 MB on stdout are absorbed, in short lines and in none",
  "limits: calls that print 600 MB on stderr succeed, with and without newlines":
    "limits: 600 MB on stderr are absorbed, in short lines and in none",
  "limits: each of 5,000 concurrent requests gets a result or a 503":
    "limits: 5,000 requests at once are each served or refused",
  "limits: each of twenty concurrent 30 MB requests gets a result or a 503":
    "limits: twenty 30 MB bodies at once are each served or refused",
  "limits: /health keeps responding while 30 MB requests are marked":
    "limits: 30 MB bodies are marked while /health answers",
  "limits: a function's reply that is too large fails only that call":
    "limits: a reply that is too large fails that call alone",
  "limits: a request that is queued for longer than QUEUE_TIMEOUT gets a 503 with Retry-After":
    "limits: a request that waits too long is refused",
  "limits: clients that stall while sending do not delay other requests":
    "limits: clients that stall while sending hold up nobody",
  "stopping: SIGINT leaves no process, socket or file": "stopping: SIGINT stops it as cleanly",
  "stopping: SIGTERM stops the program cleanly while the function is still starting":
    "stopping: it stops while the function is still starting",
  "stopping: after SIGTERM, running and queued requests finish before the program exits":
    "stopping: running and waiting requests finish first",
  "stopping: during SHUTDOWN_DELAY, /ready returns 503 but requests are still served":
    "stopping: during the shutdown delay /ready says 503 and requests are served",
  "stopping: a second SIGTERM stops the program and its workers without waiting for a stuck request":
    "stopping: a second signal ends a stuck request and every process",
  "stopping: a request that a second SIGTERM interrupts during a case gets no mark":
    "stopping: a case that a second signal cuts short gives no mark",
  "stopping: SIGTERM also stops the function's child processes":
    "stopping: the function's own children go with it",
  "monitoring: metrics count requests, cases and restarts, and contain no text from a client":
    "monitoring: metrics count requests, cases and restarts, and hold no caller's text",
  "monitoring: metrics show the queue length and worker states, and Server-Timing gives the queue and function times":
    "monitoring: metrics show the queue and the workers, and Server-Timing splits the time",
  "monitoring: /metrics requires the API key": "monitoring: metrics need the key",
  "monitoring: each request, streamed or not, logs one line, and the student's response is logged only at level debug":
    "monitoring: each request has one line in the log, streams too, and a response is there only at level debug",
  "monitoring: a function's output cannot forge a line or send terminal escapes in the production log format":
    "monitoring: a function's output forges no production log line, and sends no escape",
  "monitoring: a function's output cannot forge a line or send terminal escapes in the development log format":
    "monitoring: a function's output forges no development log line, and sends no escape",
  "monitoring: requests still succeed while nothing reads the program's log":
    "monitoring: a log that nobody reads stalls no request",
  "monitoring: on Lambda, a crash is reported to Sentry before the program polls for the next event":
    "monitoring: on Lambda a report is sent before the next poll",
  "lambda: valid and invalid events each get a reply, and SIGTERM leaves no process or file behind":
    "lambda: events are answered, and SIGTERM leaves nothing",
  "lambda: a reply is posted with Content-Length and the invocation id, and the log has the request and trace ids":
    "lambda: a reply has its length and the invocation's id, and the log has the request and trace ids",
  "lambda: an event in an unknown format gets an invocation error, and the next event is still handled":
    "lambda: an event of no known shape is an invocation error, and the loop goes on",
  "lambda: an invalid setting or a function program that does not exist is reported to Lambda as an init error that names the problem":
    "lambda: a bad setting or a missing command is an init error that names it",
  "lambda: the program waits for a worker to be ready before it polls for the first event":
    "lambda: init waits for the first worker",
  "lambda: a worker that starts too slowly for the init phase is not restarted, and handles the first event":
    "lambda: a start too slow for init finishes in the first invocation, and is not repeated",
  "lambda: requests get a 503 while the function cannot start, and succeed once it can":
    "lambda: a function that cannot start gets a 503, and service returns with it",
  "lambda: a request that reaches the invocation's deadline gets a 504, even during a case, and the next request succeeds":
    "lambda: at the deadline a request gets a 504, even in its cases, and the next a fresh worker",
  "lambda: if the Runtime API rejects a reply with 410 or 413, the program posts no error and polls for the next event":
    "lambda: after a 410 or a 413 it posts no error, and polls again",
  "lambda: a result that is too large for Lambda is replaced by an error that names the limit":
    "lambda: a result too large for Lambda is an error that names the limit",
  "lambda: with AWS_LAMBDA_MAX_CONCURRENCY, events run concurrently, and each poll for an event has its own connection":
    "lambda: concurrent polls each have a connection, and share the pool",
  "lambda: a request that SIGTERM interrupts during a case gets a 503 instead of a mark":
    "lambda: SIGTERM during a case gives no mark",
  "lambda: the next event succeeds even if the worker died while the instance was frozen":
    "lambda: a worker that died during a freeze fails no event",
  "lambda: time spent frozen does not count towards a worker's start timeout":
    "lambda: a freeze does not count against a start that is under way",
  "lambda: the program reconnects if the Runtime API drops the connection":
    "lambda: a dropped connection is made again",
  "lambda: if the Runtime API returns 500 to a poll for an event, the program stops its workers and exits with an error":
    "lambda: if the API answers a poll with 500, it stops its workers and fails",
  "lambda: if the Runtime API returns 500 when a reply is posted, the program stops its workers and exits with an error":
    "lambda: if the API answers a reply with 500, it stops its workers and fails",
  "lambda: if the Runtime API shuts down, the program stops its workers and exits with an error":
    "lambda: if the API goes away, it stops its workers and fails",
  "mued: /evaluate marks a submission, under any URL path prefix":
    "mued: a submission is marked, under any prefix",
  "mued: content is read from the field for the submission's type, or else from the field named value":
    "mued: each type has its member, or else value",
  "mued: feedback cases are applied, and a large value is not truncated":
    "mued: cases apply, and a large value travels whole",
  "mued: a result's extra fields are passed on, and non-string feedback becomes JSON text":
    "mued: a result's other members are passed on, and feedback that is no string is JSON text",
  "mued: a request for pre-submission feedback returns a preview, and needs no task":
    "mued: a preview needs no task",
  "mued: an invalid request gets a 400 that names the field":
    "mued: a bad request is a 400 that names the field",
  "mued: a missing API key gets a 401, a function's error a 500, and a timeout a 504, each with its error code":
    "mued: other errors keep their status and code",
  "mued: an unknown API version gets a 406 that lists the supported versions":
    "mued: an unknown version is a 406 that lists the known ones",
  "mued: a function that passes its healthcheck is reported as OK by /evaluate/health":
    "mued: a function that passes its healthcheck is healthy",
  "mued: a function that has no healthcheck is reported as OK by /evaluate/health":
    "mued: a function that has no healthcheck is healthy",
  "mued: a function that cannot start is reported as UNAVAILABLE by /evaluate/health":
    "mued: a function that cannot start is unavailable",
  "mued: /openapi.json needs no API key, and describes every route":
    "mued: /openapi.json needs no key, and describes every route",
  "chat: /chat passes a conversation to the function, and returns the function's output":
    "chat: a conversation is answered",
  "chat: an empty message list gets a 400, and a function's result without content gets a 500":
    "chat: no messages is a 400, and no output a 500",
  "chat: /chat/health returns the function's capabilities, with defaults for the rest":
    "chat: its health is the function's, with the rest filled in",
  "chat: /chat and /chat/health return 501 if the function does not implement chat":
    "chat: a function without it gets a 501",
  "progress: a stream sends the stages preparing and starting once, even if a feedback case calls the function again, and its last event has the feedback and all earlier steps":
    "progress: a stream has each stage once, cases or not, and ends with the feedback and the steps",
  "progress: a chat's stream reports the thinking stage, and ends with an error and no output if the function crashes":
    "progress: a chat thinks, and a failure ends with an error and no result",
  "progress: a request for a stream gets plain JSON if it is invalid, if it uses API version 0.1.0, or if streaming is disabled":
    "progress: a bad request, version 0.1.0 and the setting each give plain JSON",
  "progress: events and keep-alive pings are streamed while the call runs, and text from the function cannot forge an event":
    "progress: events and pings arrive while the call runs, and no text forges an event",
  "progress: each of 50 concurrent streams on 4 workers gets only its own events, in order, and one final event":
    "progress: 50 streams over 4 workers each get their own events, in order, and one last frame",
  "progress: the progress URL refuses events that are invalid, too large, too many or too late":
    "progress: the progress URL refuses what is wrong, too large, too much or too late",
  "progress: the progress URL refuses events if the request did not ask for progress, and each worker has its own URL":
    "progress: a request that asks for no progress gets none, and each worker has its own URL",
  "progress: a function's events after the first 50 are dropped, and the result is unaffected":
    "progress: a flood of events is cut short, and changes no result",
  "progress: a client that disconnects or stops reading its stream does not delay other requests":
    "progress: a reader that leaves or stalls holds up nobody",
  "progress: each step is posted to callbackUrl in order, and the HTTP response still has the feedback":
    "progress: a callback gets each step in order, and the response is as usual",
  "progress: a chat's last callback contains the chat's output, or its error":
    "progress: a chat's callback ends with its output, or with an error",
  "progress: a callbackUrl on loopback is refused and logged, and the request is still marked":
    "progress: a callback on loopback is logged and skipped",
  "progress: a callbackUrl outside the allowed hosts is refused and logged, and the request is still marked":
    "progress: a callback outside the allowed hosts is logged and skipped",
  "progress: a callback receiver that is down or never replies changes no result, and shutdown waits for the last callback":
    "progress: a receiver that is absent or silent changes no result, and a stop waits for the last step",
  "progress: a callback still gets the mark after the client has disconnected":
    "progress: a callback still gets the mark of a caller that has left",
  "progress: on Lambda, a request for a stream gets plain JSON, and callbacks finish before the program polls for the next event":
    "progress: on Lambda there is no stream, and callbacks finish before the next poll",
  "progress: on Lambda, a timeout at the deadline is posted to callbackUrl before the program polls for the next event":
    "progress: on Lambda a 504 at the deadline still reaches the callback before the next poll",
  "progress: on Lambda, the program stops waiting for a callback receiver that never replies, and polls for the next event":
    "progress: on Lambda a silent receiver is given up before the deadline",
  "stress: under load, a worker's fault affects no other request, and no memory, descriptors or processes leak":
    "stress: a fault costs no other request, and leaves nothing",
  "fuzz: a corrupted request body is either marked correctly or refused":
    "fuzz: a damaged body is marked rightly or refused",
  "fuzz: a corrupted reply never gives a wrong mark or affects another request":
    "fuzz: a damaged reply is no wrong mark, and harms no other",
};

/** Returns the full title under which a test was released, or undefined if it has no former title. */
export function formerTitleOf({ group, name, transport }: TestId): string | undefined {
  const former = FORMER_TITLES[`${group}: ${name}`];
  return former && `${former} [${transport}]`;
}
