import type { JsonChunks } from "@shimmy/protocol/internal";
import type { Message } from "../framing/message-buffer.ts";

/** What happened to one call on one connection. */
export type ExchangeResult =
  | { readonly kind: "reply"; readonly message: Message }
  /** The worker sent malformed or oversized data instead of a reply, so the connection cannot be reused. */
  | { readonly kind: "garbage"; readonly message: Message }
  /** No part of the call was sent, so it is safe to send the call again. */
  | { readonly kind: "not-sent" }
  /**
   * The connection closed before the reply arrived. `receivedData` is true if the worker sent any data during
   * the call.
   */
  | { readonly kind: "closed"; readonly receivedData: boolean };

/**
 * One connection to a worker. A closed connection is never reopened; `SocketLink` makes a new one instead.
 */
export interface Connection {
  /** Whether the connection can take another call. */
  readonly open: boolean;
  /** Sends the encoded call in `message`, and waits for the reply. `id` is the call's JSON-RPC id. */
  exchange(id: number, message: JsonChunks): Promise<ExchangeResult>;
  close(): void;
}

/** Opens a new connection to a worker. */
export type Connector = (signal: AbortSignal) => Promise<Connection>;
