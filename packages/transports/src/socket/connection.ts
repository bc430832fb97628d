import type { JsonPieces } from "@shimmy/protocol";
import type { Message } from "../framing/collector.ts";

export type Outcome =
  | { readonly kind: "reply"; readonly message: Message }
  /** Not a reply, and the worker may be in any state. */
  | { readonly kind: "garbage"; readonly message: Message }
  | { readonly kind: "not-sent" }
  | { readonly kind: "closed"; readonly heardAnything: boolean };

/** One connection to a worker. Once closed it stays so: the link dials another. */
export interface Connection {
  readonly open: boolean;
  exchange(id: number, message: JsonPieces): Promise<Outcome>;
  close(): void;
}

export type Dial = (signal: AbortSignal) => Promise<Connection>;
