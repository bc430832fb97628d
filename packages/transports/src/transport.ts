import type { Readable, Writable } from "node:stream";
import type { JsonPieces, MessageFormat, Reply } from "@shimmy/protocol";

export type Framing = "header" | "line";

export interface TransportOptions {
  /** Where the first worker listens, if not at the transport's default. stdio has no address. */
  readonly address?: string;
  readonly framing?: Framing | "auto";
  readonly messageFormat?: MessageFormat;
  /** For ipc on Linux: a link in the socket's place is not followed, since it could lead out of a sandbox. */
  readonly refusesLinks?: boolean;
  readonly maxReplyBytes: number;
}

/** The wire to one worker. It carries one call at a time. */
export interface Link {
  /** Resolves once the worker can be called. `deadline` aborts at the start timeout. */
  ready(deadline: AbortSignal): Promise<void>;
  /** Rejects with a LinkError, or with a ShimmyError for a reply that cannot be read. */
  call(method: string, payload: JsonPieces): Promise<Reply>;
  /** Whether the worker must be replaced before another call. */
  readonly broken: boolean;
  /** What it has found out about the function, for the log. */
  readonly facts: Readonly<Record<string, unknown>>;
  /** Fails whatever still waits on the link. */
  close(): void;
}

/** The worker's side of a pair of pipes. */
export interface Pipes {
  readonly stdin: Writable;
  readonly stdout: Readable;
  /** Receives all output that is not a reply. */
  readonly onStray: (bytes: Buffer) => void;
}

export interface PipeTransport {
  readonly kind: "pipe";
  link(pipes: Pipes): Link;
}

export interface SocketTransport {
  readonly kind: "socket";
  /** The variable that tells a worker where to listen. */
  readonly variable: string;
  readonly address: string;
  /** An address like the configured one, at which nothing listens. */
  anotherAddress(): Promise<string>;
  /** Whether something accepts connections there. Nothing is sent to it. */
  answers(address: string): Promise<boolean>;
  /** Removes what a listener that is gone has left there. */
  tidy(address: string): Promise<void>;
  link(address: string): Link;
}

export type Transport = PipeTransport | SocketTransport;

/** A call that got no reply. Only one that was `not-sent` is safe to give to another worker. */
export class LinkError extends Error {
  override readonly name = "LinkError";
  readonly kind: "not-sent" | "hung-up";
  /** A likely cause of a hang-up, if the call's size suggests one. */
  readonly hint: string | undefined;

  constructor(kind: LinkError["kind"], hint?: string) {
    super(kind === "not-sent" ? "the call could not be sent" : "the worker hung up");
    this.kind = kind;
    this.hint = hint;
  }
}
