// The options that control the test function, which is the evaluation function that the suite gives to the
// program under test. Scenarios use the options to imitate real functions and to inject faults.

/** How a worker process behaves for its whole life. The suite sends these options when the worker starts. */
export interface WorkerBehaviour {
  /** Does not report its calls to the suite, which saves time and memory under load. */
  readonly skipsCallReports?: boolean;
  /** Prints an import error on stderr and exits with this status, instead of serving. */
  readonly exitStatusAtStart?: number;
  /** Keeps running, but never reads stdin or listens on its address. */
  readonly neverReady?: boolean;
  /**
   * What makes the worker exit. With `either`, the default, SIGTERM or a closed stdin is enough. With `both`,
   * the worker waits for both of them. With `kill`, only SIGKILL stops the worker. A closed stdin counts only
   * on the `stdio` transport.
   */
  readonly stopsOn?: "either" | "both" | "kill";
  /**
   * Overrides the default framing, which is Content-Length headers on stdio and one message per line on
   * sockets. A line that is not JSON crashes a `strict-lines` worker, and is ignored by a `lenient-lines`
   * worker.
   */
  readonly framing?: "strict-lines" | "lenient-lines" | "headers";
  /** Reads `response` and `answer` as top-level fields of a message. On stdio, each message is one line. */
  readonly flat?: boolean;
  /** Crashes (`fatal`) or never replies (`ignored`) on an unknown method, instead of returning an error. */
  readonly unknownMethods?: "fatal" | "ignored";
  /** Treats `healthcheck` as an unknown method. */
  readonly lacksHealthcheck?: boolean;
  /** Treats `chat` and `chat/health` as unknown methods. */
  readonly lacksChat?: boolean;
  /** Exits as soon as it has replied to an `eval` call on stdio. */
  readonly exitsAfterEval?: boolean;
  /** Rejects a call whose JSON-RPC id is not a positive, signed 32-bit integer. */
  readonly needsIntegerId?: boolean;
  /** Closes the connection after every reply. */
  readonly disconnectsAfterReply?: boolean;
  /**
   * On `ipc` and `tcp`, treats every 4,096 bytes as a separate message, so that a long call fails to parse.
   * lf_toolkit, Lambda Feedback's Python SDK, does the same on `ipc`.
   */
  readonly splitsLongMessages?: boolean;
  /** Listens on this hard-coded address, and ignores the address that the program assigns. */
  readonly address?: string;
  /** Deletes any socket file at its address before listening, even if another worker is using that file. */
  readonly takesOverPath?: boolean;
  /** Keeps running without listening if its address is already in use. */
  readonly survivesFailedBind?: boolean;
  /** Buffers printed text and flushes it in 8 KB blocks, as Python does on a pipe. */
  readonly buffersPrints?: boolean;
  /** Pretty-prints replies on a socket over several lines, with no final newline. */
  readonly indentsReplies?: boolean;
  /**
   * Exits when stdin ends, although calls arrive on a socket. The value says when the worker starts to watch
   * stdin. With `during-call`, the watching starts a short time after the worker starts listening, so that a
   * call can be in progress by then.
   */
  readonly exitsWhenStdinEnds?: "before-listening" | "after-listening" | "during-call";
  /** Writes a reply's id in exponent notation, such as `1.23E9`, as Java's Gson library does. */
  readonly exponentIds?: boolean;
  /** Crashes on an unescaped U+0085, U+2028 or U+2029, like a function that reads them as line breaks. */
  readonly crashesOnLineSeparators?: boolean;
  /** Rejects an unknown method with a message but no error code, as the SDK for the Wolfram Language does. */
  readonly wolframErrors?: boolean;
}

/**
 * The resources that one call consumes. Every amount is finite, so the call ends even if the program under
 * test enforces no limit.
 */
export interface ResourceUse {
  /** Allocates this much memory in the worker, and never frees it. */
  readonly leakMebibytes?: number;
  /** Runs child processes and waits for them to exit. Their exit statuses are ignored. */
  readonly children?: {
    readonly count: number;
    /** Runs each child after the previous one has exited. */
    readonly inSequence?: boolean;
    /** The memory that each child allocates. */
    readonly mebibytes?: number;
    /** The CPU time that each child uses. */
    readonly cpuMs?: number;
    /** Keeps each child alive for this long after it has used its memory and CPU time. */
    readonly lingerMs?: number;
  };
  /**
   * Starts a process that ignores SIGTERM. The process is in a new session, and so is outside the worker's
   * process group. With `session`, its parent is the worker. With `orphan`, its parent is a shell that exits
   * immediately.
   */
  readonly detachedChild?: "session" | "orphan";
  /** Writes a file of this many bytes, and returns "written" or the error code as the feedback. */
  readonly fileBytes?: number;
}

/**
 * How the function handles one call. These options travel in the request's `params`, so each of a request's
 * cases (alternative answers) can have its own options.
 */
export interface CallOptions {
  /** Replaces the default feedback in the result. */
  readonly feedback?: unknown;
  /** Returns the student's response in the result's `echo` field. */
  readonly echo?: boolean;
  /** Returns the raw text of the incoming message in the result's `received` field. */
  readonly echoRawMessage?: boolean;
  /** Text to print on stdout. `$ID` is replaced with the call's id. */
  readonly stdout?: string;
  /** Text to print on stderr. */
  readonly stderr?: string;
  /**
   * Prints `bytes` bytes, rounded up to a multiple of 64 KiB, in lines that are `lineBytes` long. If
   * `lineBytes` is over 64 KiB, the output has no line breaks.
   */
  readonly flood?: {
    readonly stream: "stdout" | "stderr";
    readonly bytes: number;
    readonly lineBytes: number;
  };
  /** Posts each of these messages to the URL in EVAL_PROGRESS_URL, one after another. */
  readonly progress?: readonly string[];
  /** Starts a child process that inherits the worker's pipes and ignores SIGTERM. */
  readonly spawn?: boolean;
  /** Consumes resources before replying, as a student's program might. */
  readonly uses?: ResourceUse;
  /** Reads stdin to the end, as a student's `input()` would. */
  readonly readsStdin?: boolean;
  /** Pauses the call until the scenario calls `worker.release()`. */
  readonly hold?: boolean;
  /**
   * Makes the call fail: the function returns an error (`error`), never replies (`hang`), exits (`exit`),
   * sends itself SIGKILL (`kill`), or closes the connection (`disconnect`).
   */
  readonly fault?: "error" | "hang" | "exit" | "kill" | "disconnect";
  /**
   * Makes the worker exit during any later call that has this answer, as a timer that this call left pending
   * might.
   */
  readonly exitsLaterOnAnswer?: string;
  /** The exit status for the `exit` fault (default 1), or for a call on the `file` transport (default 0). */
  readonly status?: number;
  /** Adds a `padding` field of this many bytes to the result. */
  readonly padding?: number;
  /** Replaces the result with this text, which does not have to be valid JSON. */
  readonly result?: string;
  /**
   * Replaces the whole reply. The text is encoded as Latin-1, so it can express any bytes. `$ID` is replaced
   * with the call's id.
   */
  readonly reply?: string;
}
