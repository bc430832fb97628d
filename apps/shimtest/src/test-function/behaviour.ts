// The options that control the test function, which is the evaluation function that the suite gives to the
// program under test. Scenarios use the options to imitate real functions and to inject faults.

/** How a worker process behaves for its whole life. The suite sends these options when the worker starts. */
export interface WorkerBehaviour {
  /** Does not report its calls to the suite, which saves time and memory under load. */
  readonly skipsCallReports?: boolean;
  /** Prints an import error on stderr and exits with this status, instead of serving. */
  readonly exitsAtStart?: number;
  /** Keeps running, but never reads stdin or listens on its address. */
  readonly neverReady?: boolean;
  /**
   * What makes the worker exit. With `either`, the default, SIGTERM or a closed stdin is enough. With `both`,
   * the worker needs both of them. With `kill`, only SIGKILL stops the worker.
   */
  readonly stopsOn?: "either" | "both" | "kill";
  /**
   * Overrides the default framing, which is Content-Length headers on stdio and one message per line on
   * sockets. A line that is not JSON crashes a `strict-lines` worker, and is ignored by a `lenient-lines`
   * worker.
   */
  readonly framing?: "strict-lines" | "lenient-lines" | "headers";
  /** Uses the flat message format, in which `response` and `answer` are top-level fields. */
  readonly flat?: boolean;
  /** Crashes on an unknown method, or never replies to it, instead of returning "Method not found". */
  readonly unknownMethods?: "fatal" | "ignored";
  /** Treats `healthcheck` as an unknown method. */
  readonly lacksHealthcheck?: boolean;
  /** Treats `chat` and `chat/health` as unknown methods. */
  readonly lacksChat?: boolean;
  /** Exits as soon as it has replied to an `eval` call on stdio. */
  readonly exitsAfterEval?: boolean;
  /** Rejects any id that is not a positive 32-bit integer. */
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
  /** Deletes an existing socket file before it listens, even if another worker is using it. */
  readonly takesOverPath?: boolean;
  /** Keeps running without listening if its address is already in use. */
  readonly survivesFailedBind?: boolean;
  /** Buffers printed text and flushes it in 8 KB blocks, as Python does on a pipe. */
  readonly buffersPrints?: boolean;
  /** Pretty-prints replies on a socket over several lines, with no final newline. */
  readonly indentsReplies?: boolean;
  /** On a socket, exits when its stdin ends: before it listens, just after, or a moment later. */
  readonly exitsWhenStdinEnds?: "before-listening" | "after-listening" | "later";
  /** Writes ids in exponent notation, such as `1.23E9`, as Java's Gson library does. */
  readonly exponentIds?: boolean;
  /** Crashes on a message with a raw U+0085, U+2028 or U+2029, as if its reader had ended the line there. */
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
  /** Runs child processes, ignores how they end, and waits for them. */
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
   * Starts a process that ignores SIGTERM, in a new session and so outside the worker's process group. With
   * `orphan`, that process's parent also exits immediately.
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
  /** Prints `bytes` bytes, in lines that are `line` bytes long. */
  readonly flood?: { readonly stream: "stdout" | "stderr"; readonly bytes: number; readonly line: number };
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
  /** The exit status to use for the `exit` fault, and after writing a response file. */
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
