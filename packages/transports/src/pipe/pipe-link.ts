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

/** The ping has the fields of an `eval` call, in case a function reads them before it checks the method. */
const PING_PAYLOAD = json`{"response":"","answer":"","params":{}}`;

/** The connection to one worker over stdio, where replies share stdout with whatever the function prints. */
export class PipeLink implements Link {
  readonly #pipes: Pipes;
  readonly #options: TransportOptions;
  readonly #negotiator: HandshakeNegotiator;
  readonly #initialHandshake: Handshake;
  readonly #startedAt = performance.now();
  readonly #closing = new AbortController();
  /** The handshake that the worker started with, updated with the framing of its first reply. */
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
      // If this chunk completed the reply, any output that followed the reply still has to be logged.
      if (!this.#pending) finder.flush();
    });
    pipes.stdout.once("close", () => {
      this.close();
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
    // A function may ignore unknown methods, so an unanswered ping is not normally an error. With unconfirmed
    // line framing, however, the function may be waiting for a header, and would never answer a call either.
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
    // The call is rejected, but `#pending` stays set, so that a late reply is not logged as the function's output.
    this.#pending?.finder.flush();
    this.#pending?.rejectAsHungUp();
    this.#negotiator.workerEnded(this.#initialHandshake, performance.now() - this.#startedAt);
  }

  #exchange(id: number, method: string, payload: JsonChunks): Promise<Message> {
    // A ping that was never answered may still be pending.
    this.#rejectPending();
    const { framing, certainty } = this.#handshake;
    const message = encodeRpcCall(this.#options.messageFormat ?? "nested", id, method, payload);
    // Until the framing is confirmed, the body ends in a newline, so that a function that reads lines can
    // answer too.
    const body = framing === "header" && certainty !== "confirmed" ? asLine(message) : message;
    if (this.broken || !writeMessage(this.#pipes.stdin, framing, body)) {
      return Promise.reject(new LinkError("not-sent"));
    }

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
