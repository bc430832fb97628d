import { setTimeout as sleep } from "node:timers/promises";
import {
  byteLength,
  encodeRpcCall,
  type JsonChunks,
  type RawReply,
  replyTooLargeError,
} from "@shimmy/protocol/internal";
import { newCallId } from "../framing/call-id.ts";
import { type Link, LinkError } from "../transport.ts";
import type { Connection, Connector, ExchangeResult } from "./connection.ts";

const CONNECT_RETRY_DELAY_MS = 5;
/** How long to keep reconnecting. Some servers, such as those on named pipes, stop listening between clients. */
const RECONNECT_TIMEOUT_MS = 500;

/** Calls one worker that listens on a socket. Reconnects when needed, and decides when to resend a call. */
export class SocketLink implements Link {
  /** Diagnostics for the log: how many connections have been opened. */
  readonly facts = { connections: 0 };
  readonly #connector: Connector;
  readonly #maxReplyBytes: number;
  readonly #hintFor: ((callBytes: number) => string | undefined) | undefined;
  readonly #closing = new AbortController();
  #connection: Connection | undefined;
  #repliesOnConnection = 0;

  /**
   * `hintFor` receives the size of a call. If the evaluation function may be unable to read a call of that
   * size, `hintFor` returns an explanation to show if the call fails.
   */
  constructor(
    connector: Connector,
    maxReplyBytes: number,
    hintFor?: (callBytes: number) => string | undefined,
  ) {
    this.#hintFor = hintFor;
    this.#connector = connector;
    this.#maxReplyBytes = maxReplyBytes;
  }

  get broken(): boolean {
    return this.#closing.signal.aborted;
  }

  async ready(deadline: AbortSignal): Promise<void> {
    const giveUp = () => this.close();
    if (deadline.aborted) giveUp();
    deadline.addEventListener("abort", giveUp, { once: true });
    await this.#connect(Number.POSITIVE_INFINITY);
    deadline.removeEventListener("abort", giveUp);
  }

  async call(method: string, payload: JsonChunks): Promise<RawReply> {
    const id = newCallId();
    // "nested" is the JSON-RPC message format.
    const message = encodeRpcCall("nested", id, method, payload);
    let outcome = await this.#exchange(id, message);
    // Some functions close the connection after every reply, and a call can be sent before the close arrives.
    // That is the likely cause if the connection carried exactly one reply and then closed with no further
    // data. The function would not have read this call, so the call is sent again.
    if (outcome.kind === "closed" && !outcome.receivedData && this.#repliesOnConnection === 1) {
      const retry = await this.#exchange(id, message);
      // If the retry cannot be sent, the first attempt may have crashed the worker. The outcome then stays
      // `closed`, because `not-sent` would let the caller send the same call to another worker.
      if (retry.kind !== "not-sent") outcome = retry;
    }

    const hint = this.#hintFor?.(byteLength(message));
    if (outcome.kind === "not-sent") throw new LinkError("not-sent");
    if (outcome.kind === "closed") throw new LinkError("hung-up", hint);
    if (outcome.kind === "garbage" || outcome.message.tooLarge) this.close();
    if (outcome.message.tooLarge) throw replyTooLargeError(this.#maxReplyBytes);
    this.#repliesOnConnection++;
    // Malformed data is returned like a reply, so that the caller's parser reports what is wrong with it.
    return { bytes: outcome.message.bytes, id, ...(hint && { parseErrorHint: hint }) };
  }

  close(): void {
    this.#closing.abort();
    this.#connection?.close();
  }

  /** Sends the call and waits for the result. Reconnects if the current connection cannot send the call. */
  async #exchange(id: number, message: JsonChunks): Promise<ExchangeResult> {
    if (this.#connection?.open) {
      const outcome = await this.#connection.exchange(id, message);
      if (outcome.kind !== "not-sent") return outcome;
    }
    const connection = await this.#connect(RECONNECT_TIMEOUT_MS).catch(() => undefined);
    const outcome = (await connection?.exchange(id, message)) ?? { kind: "not-sent" };
    if (outcome.kind === "not-sent") this.close();
    return outcome;
  }

  async #connect(timeoutMs: number): Promise<Connection> {
    const { signal } = this.#closing;
    const giveUpAt = performance.now() + timeoutMs;
    let lastFailure = "no answer";
    this.#connection?.close();
    while (!signal.aborted && performance.now() < giveUpAt) {
      try {
        this.#connection = await this.#connector(signal);
        this.facts.connections++;
        this.#repliesOnConnection = 0;
        if (!signal.aborted) return this.#connection;
        this.#connection.close();
      } catch (error) {
        if (signal.aborted) break;
        lastFailure = (error as NodeJS.ErrnoException).code ?? (error as Error).message;
        await sleep(CONNECT_RETRY_DELAY_MS);
      }
    }
    throw new Error(`did not accept a connection (${lastFailure})`);
  }
}
