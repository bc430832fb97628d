import type { JsonChunks } from "@shimmy/protocol/internal";
import type { Message } from "../framing/message-buffer.ts";

/** What happened to one call on one connection. */
export type ExchangeResult =
  | { readonly kind: "reply"; readonly message: Message }
  /** The worker sent something that is not a reply, so its state is unknown. */
  | { readonly kind: "garbage"; readonly message: Message }
  | { readonly kind: "not-sent" }
  /** The connection closed before the reply. `receivedData` is whether the worker sent anything during the call. */
  | { readonly kind: "closed"; readonly receivedData: boolean };

/**
 * One connection to a worker. A closed connection is never reopened; `SocketLink` makes a new one instead.
 */
export interface Connection {
  readonly open: boolean;
  /** Sends a call, and waits for its reply. */
  exchange(id: number, message: JsonChunks): Promise<ExchangeResult>;
  close(): void;
}

/** Opens a new connection to a worker. */
export type Connector = (signal: AbortSignal) => Promise<Connection>;
