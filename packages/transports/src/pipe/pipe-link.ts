import { setTimeout as sleep } from "node:timers/promises";
import {
  encodeRpcCall,
  type JsonChunks,
  json,
  type RawReply,
  replyTooLargeError,
} from "@shimmy/protocol/internal";
import { newCallId } from "../framing/call-id.ts";
import { hasKey } from "../framing/classify.ts";
import type { Message } from "../framing/message-buffer.ts";
import { asLine, writeMessage } from "../framing/write.ts";
import { type Link, LinkError, type Pipes, type TransportOptions } from "../transport.ts";
import type { Handshake, HandshakeNegotiator } from "./handshake-negotiator.ts";
import { createReplyFinder, type ReplyFinder } from "./reply-finder.ts";

/**
 * A ping is a call that only tests whether a worker is ready. Its payload has the fields of an `eval` call,
 * in case the evaluation function reads them before it checks the method.
 */
const PING_PAYLOAD = json`{"response":"","answer":"","params":{}}`;

/** The connection to one worker over stdio, where replies share stdout with whatever the function prints. */
export class PipeLink implements Link {
  readonly #pipes: Pipes;
  readonly #options: TransportOptions;
  readonly #negotiator: HandshakeNegotiator;
  /** How to make first contact with this worker: which framing to use, and whether to send a ping. */
  readonly #initialHandshake: Handshake;
  readonly #startedAt = performance.now();
  readonly #closing = new AbortController();
  /** The initial handshake, updated with the framing of the worker's first reply. */
  #handshake: Handshake;
  /** The call that is waiting for its reply. */
  #pending: { finder: ReplyFinder; rejectAsHungUp: () => void } | undefined;

  constructor(pipes: Pipes, options: TransportOptions, negotiator: HandshakeNegotiator) {
    this.#pipes = pipes;
    this.#options = options;
    this.#negotiator = negotiator;
    this.#initialHandshake = negotiator.current;
    this.#handshake = negotiator.current;
    pipes.stdout.on("data", (chunk: Buffer) => {
      const finder = this.#pending?.finder;
      // Between calls, everything on stdout is stray output: text that the function printed, for the log.
      if (!finder) return pipes.onStray(chunk);
      finder.push(chunk);
      // If this chunk completed the reply, `#pending` has been cleared. The finder may still hold output that
      // followed the reply, so flush that output to the log.
      if (!this.#pending) finder.flush();
    });
    pipes.stdout.once("close", () => {
      this.close();
      // `close` does nothing if the link was already closed, but more output may have arrived since then.
      this.#pending?.finder.flush();
    });
  }

  /** Diagnostics for the log: the framing, once a reply has confirmed it, and whether the worker is pinged. */
  get facts() {
    const { framing, ping, certainty } = this.#handshake;
    return { framing: certainty === "confirmed" ? framing : undefined, ping };
  }

  get broken(): boolean {
    return this.#closing.signal.aborted || !this.#pipes.stdin.writable;
  }

  async ready(deadline: AbortSignal): Promise<void> {
    // The older "flat" message format, which is not JSON-RPC, has no ping.
    if (this.#options.messageFormat === "flat") return;
    const { ping, framing, certainty } = this.#initialHandshake;
    if (!ping) return sleep(this.#negotiator.unpingedWaitMs, undefined, { signal: this.#closing.signal });

    const repliedToPing = await new Promise<boolean>((resolve, reject) => {
      if (deadline.aborted) resolve(false);
      deadline.addEventListener("abort", () => resolve(false), { once: true });
      this.#exchange(newCallId(), "shimmy/ping", PING_PAYLOAD).then(() => resolve(true), reject);
    });
    // A function may ignore unknown methods, so an unanswered ping is not normally an error. But if the ping
    // was sent as a line and that framing is unconfirmed, the function may be waiting for a `Content-Length`
    // header. It would then never answer a real call either.
    if (!repliedToPing && framing === "line" && certainty !== "confirmed")
      throw new Error("did not answer a ping");
  }

  async call(method: string, payload: JsonChunks): Promise<RawReply> {
    const id = newCallId();
    const reply = await this.#exchange(id, method, payload);
    if (reply.tooLarge) throw replyTooLargeError(this.#options.maxReplyBytes);
    return { bytes: reply.bytes, id };
  }

  close(): void {
    if (this.#closing.signal.aborted) return;
    this.#closing.abort();
    // Reject the call but leave `#pending` set, so that a late reply is not logged as stray output.
    this.#pending?.finder.flush();
    this.#pending?.rejectAsHungUp();
    this.#negotiator.workerEnded(this.#initialHandshake, performance.now() - this.#startedAt);
  }

  /** Sends a call or a ping, and resolves to its reply. */
  #exchange(id: number, method: string, payload: JsonChunks): Promise<Message> {
    // A ping that was never answered may still be pending.
    this.#rejectPending();
    const { framing, certainty } = this.#handshake;
    const message = encodeRpcCall(this.#options.messageFormat ?? "nested", id, method, payload);
    // Until header framing is confirmed, the body also ends in a newline. A function that reads lines can
    // then answer too.
    const body = framing === "header" && certainty !== "confirmed" ? asLine(message) : message;
    if (this.broken || !writeMessage(this.#pipes.stdin, framing, body)) {
      return Promise.reject(new LinkError("not-sent"));
    }

    // This key marks a message as part of the protocol. Some functions leave it out, so the negotiator
    // records whether this function's replies include it.
    const envelopeKey = this.#options.messageFormat === "flat" ? "$id" : "jsonrpc";
    return new Promise((resolve, reject) => {
      let wasRejected = false;
      const finder = createReplyFinder({
        id,
        framing: certainty === "guessed" ? "either" : framing,
        envelopeKey,
        usesEnvelopeKey: this.#negotiator.usesEnvelopeKey,
        maxBytes: this.#options.maxReplyBytes,
        onStray: this.#pipes.onStray,
        onReply: (reply, replyFraming) => {
          if (this.#pending?.finder !== finder) return;
          this.#pending = undefined;
          if (wasRejected) return;
          this.#handshake = { ...this.#handshake, framing: replyFraming, certainty: "confirmed" };
          this.#negotiator.workerReplied(this.#initialHandshake, replyFraming);
          this.#negotiator.usesEnvelopeKey ||= hasKey(reply, envelopeKey);
          resolve(reply);
        },
      });
      const rejectAsHungUp = () => {
        wasRejected = true;
        reject(new LinkError("hung-up"));
      };
      this.#pending = { finder, rejectAsHungUp };
    });
  }

  #rejectPending(): void {
    this.#pending?.finder.flush();
    this.#pending?.rejectAsHungUp();
    this.#pending = undefined;
  }
}
