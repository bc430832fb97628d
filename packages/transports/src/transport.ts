// The interfaces of a transport, which carries calls from shimmy to the processes that run an evaluation
// function ("the function"), and carries their replies back.
import type { Readable, Writable } from "node:stream";
import type { JsonChunks, MessageFormat, RawReply } from "@shimmy/protocol/internal";

/** How messages on a byte stream are separated: by a `Content-Length` header, or by newlines. */
export type Framing = "header" | "line";

/**
 * Describes a transport, so that the worker pool and the settings can treat all transports alike.
 *
 * @example
 * const myTcp: TransportDefinition = { ...findTransport("tcp"), name: "my-tcp" };
 * await startPool({ program, customTransport: myTcp });
 */
export interface TransportDefinition<Name extends string = string> {
  /** The function receives this name in `EVAL_RPC_TRANSPORT`. */
  readonly name: Name;
  /** Describes where the function listens. A transport that uses stdin and stdout has no address. */
  readonly address?: AddressDefinition;
  /**
   * Whether the transport can carry the older "flat" message format as well as JSON-RPC. A flat call has the
   * request's fields at the top level: `{"$id":1,"command":"eval","response":...}`.
   */
  readonly supportsFlatMessages: boolean;
  /** Whether the transport stops working in a sandbox that has no network. */
  readonly needsNetwork: boolean;
  create(options: TransportOptions): Transport;
}

/** Describes the address on which a function listens. */
export interface AddressDefinition {
  /** The environment variable that tells a worker where to listen. It begins with `EVAL_RPC_`. */
  readonly variable: string;
  /** The address to use if none is configured. */
  readonly default: string;
  readonly format: "path" | "host-port" | "url";
  /** The URL schemes that are allowed, if the format is `url`. */
  readonly schemes?: readonly string[];
}

/** The options for creating a transport. */
export interface TransportOptions {
  /** Where the first worker listens, if not at the transport's default address. */
  readonly address?: string;
  /** With `auto`, the stdio transport detects the framing, and ipc and tcp use `line`. */
  readonly framing?: Framing | "auto";
  /** `nested`, the default, is JSON-RPC. For `flat`, see `TransportDefinition.supportsFlatMessages`. */
  readonly messageFormat?: MessageFormat;
  /**
   * Whether to refuse to connect if a Unix socket's path is a symbolic link, which could point outside the
   * sandbox. This option works on Linux only.
   */
  readonly refusesSymlinks?: boolean;
  /** @deprecated Use `refusesSymlinks`. */
  readonly refusesLinks?: boolean;
  /** A call fails if its reply is larger than this. */
  readonly maxReplyBytes: number;
}

/**
 * The connection to one worker, which is a process that runs the function. A link carries one call at a time,
 * and has no timeout of its own.
 *
 * @example
 * await link.ready(AbortSignal.timeout(15_000));
 * const reply = await link.call("eval", payload);
 * link.close();
 */
export interface Link {
  /**
   * Resolves once the worker can be called. `deadline` aborts when the worker has taken too long to start.
   */
  ready(deadline: AbortSignal): Promise<void>;
  /** Rejects with a LinkError if there is no reply, or with a ShimmyError if the reply cannot be read. */
  call(method: string, payload: JsonChunks): Promise<RawReply>;
  /** Whether the worker must be replaced before another call. */
  readonly broken: boolean;
  /**
   * Diagnostics for the log and for `shimmy check`, such as the detected `framing` or the number of
   * `connections`.
   */
  readonly facts: Readonly<Record<string, unknown>>;
  /** Closes the link, which rejects a pending `ready` or `call`. */
  close(): void;
}

/** The streams that connect shimmy to a worker's stdin and stdout. */
export interface Pipes {
  readonly stdin: Writable;
  readonly stdout: Readable;
  /** Receives stray output, which is everything on stdout that is not a reply. */
  readonly onStray: (bytes: Buffer) => void;
}

/** A transport that calls a worker through its stdin and stdout. */
export interface PipeTransport {
  readonly kind: "pipe";
  link(pipes: Pipes): Link;
}

/** A socket's path, or a host and a TCP port. */
export type Endpoint = { readonly path: string } | { readonly host: string; readonly port: number };

/**
 * Runs after each new connection, before any data is sent. `peer` is what was reached, with an IP address as
 * its host. If the check throws, the connection is dropped, and counts as a failed attempt to connect.
 */
export type PeerCheck = (peer: Endpoint) => void;

/** A transport on which each worker listens at an address of its own. */
export interface SocketTransport {
  readonly kind: "socket";
  /** The environment variable that tells a worker where to listen. */
  readonly variable: string;
  /** The configured address, which the first worker gets. */
  readonly address: string;
  /** Returns an unused address of the same form, for an additional worker. */
  anotherAddress(): Promise<string>;
  /** Checks whether something accepts connections at the address, without sending any data. */
  answers(address: string): Promise<boolean>;
  /** Cleans up after a listener that has exited, for example by removing its socket file. */
  tidy(address: string): Promise<void>;
  /** Parses an address. Without this method, the pool cannot lock the address against other copies of shimmy. */
  endpointOf?(address: string): Endpoint;
  link(address: string, checkPeer?: PeerCheck): Link;
}

/** Creates the links to all workers of one function. */
export type Transport = PipeTransport | SocketTransport;

/** A call got no reply. Retrying the call on another worker is safe only if `kind` is `not-sent`. */
export class LinkError extends Error {
  override readonly name = "LinkError";
  /** `hung-up` means that the connection closed after the call was sent, so the function may have run it. */
  readonly kind: "not-sent" | "hung-up";
  /** A likely reason why the connection closed, such as a call that is too large for the function to read. */
  readonly hint: string | undefined;

  constructor(kind: LinkError["kind"], hint?: string) {
    super(kind === "not-sent" ? "the call could not be sent" : "the worker hung up");
    this.kind = kind;
    this.hint = hint;
  }
}
