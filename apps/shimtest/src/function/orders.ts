// What the suite can ask of the test function, and what it hears back.

/** How one process behaves from its start. */
export interface Traits {
  /** Reports no calls, which keeps a stress run cheap. */
  readonly quiet?: boolean;
  /** Prints a last word on stderr and exits with this status, instead of serving. */
  readonly exitsAtStart?: number;
  /** Lives, but neither reads nor listens. */
  readonly neverReady?: boolean;
  /** What stops it: SIGTERM or a closed stdin, only both together, or only SIGKILL. */
  readonly stopsOn?: "either" | "both" | "kill";
  /** Lines on stdio, where one that is no JSON is fatal or passed over; or headers on a socket. */
  readonly framing?: "strict-lines" | "lenient-lines" | "headers";
  readonly flat?: boolean;
  readonly unknownMethods?: "fatal" | "ignored";
  readonly lacksHealthcheck?: boolean;
  readonly lacksChat?: boolean;
  /** Exits as soon as it has answered an `eval` on stdio. */
  readonly exitsAfterEval?: boolean;
  readonly needsIntegerId?: boolean;
  readonly hangsUpAfterReply?: boolean;
  /** Takes every 4,096 bytes for a message of their own. */
  readonly smallReads?: boolean;
  /** Listens here, whatever it is told. */
  readonly address?: string;
  readonly takesOverPath?: boolean;
  readonly survivesFailedBind?: boolean;
  /** Holds printed text back until it has 8 KB, then writes it just before a reply. */
  readonly buffersPrints?: boolean;
  /** Spreads a reply on a socket over several lines, with no newline at its end. */
  readonly indentsReplies?: boolean;
  /** On a socket, exits when its stdin ends: before it listens, just after, or a moment later. */
  readonly exitsWithoutStdin?: "before-listening" | "after-listening" | "later";
  /** Writes ids in exponent notation, as Gson does. */
  readonly floatIds?: boolean;
  /** Crashes on a message with a raw U+0085, U+2028 or U+2029, as if its reader had ended the line there. */
  readonly splitsAtSeparators?: boolean;
  /** Answers an unknown method as the Wolfram toolkit does, with a message and no code. */
  readonly wolframErrors?: boolean;
}

/** What one call does. Orders travel in the request's `params`, so a case can have its own. */
export interface Orders {
  readonly feedback?: unknown;
  /** Returns the response, as `echo`. */
  readonly echo?: boolean;
  /** Returns the text of the message that it was sent, as `received`. */
  readonly verbatim?: boolean;
  /** `$ID` stands for the call's id. */
  readonly stdout?: string;
  readonly stderr?: string;
  /** Prints so many bytes, in lines of the given length. */
  readonly flood?: { readonly stream: "stdout" | "stderr"; readonly bytes: number; readonly line: number };
  /** Posts each of these messages to its progress URL, one after another. */
  readonly progress?: readonly string[];
  /** Starts a process that holds the same pipes, and that only SIGKILL ends. */
  readonly spawn?: boolean;
  /** Reads its stdin to the end, as a student's `input()` would. */
  readonly readsStdin?: boolean;
  /** Waits until the suite releases it. */
  readonly hold?: boolean;
  readonly fault?: "error" | "hang" | "exit" | "kill" | "hang-up";
  /** The exit status: for the fault `exit`, and after writing a response file. */
  readonly status?: number;
  /** Adds a member of so many bytes to the result. */
  readonly padding?: number;
  /** The result's JSON text, valid or not. */
  readonly result?: string;
  /** The whole reply, one character a byte. `$ID` stands for the call's id. */
  readonly reply?: string;
}

export interface Start {
  readonly pid: number;
  readonly args: readonly string[];
  readonly cwd: string;
  readonly env: Readonly<Record<string, string | undefined>>;
}

export type Report =
  | ({ readonly event: "started" } & Start)
  | { readonly event: "descendant" }
  | { readonly event: "listening" }
  | { readonly event: "call"; readonly method: string; readonly response: unknown; readonly answer: unknown };

export type Instruction = { readonly traits: Traits } | "release" | "die";
