import { setTimeout as sleep } from "node:timers/promises";
import { type JsonPieces, json, type Reply, replyTooLarge, rpcMessage } from "@shimmy/protocol";
import { newCallId } from "../framing/call-id.ts";
import { hasKey } from "../framing/classify.ts";
import type { Message } from "../framing/collector.ts";
import { asLine, writeMessage } from "../framing/write.ts";
import { type Link, LinkError, type Pipes, type TransportOptions } from "../transport.ts";
import type { Handshake, Handshakes } from "./handshakes.ts";
import { findReply, type ReplyFinder } from "./reply-finder.ts";

const PING = json`{"response":"","answer":"","params":{}}`;

export class PipeLink implements Link {
  readonly #pipes: Pipes;
  readonly #options: TransportOptions;
  readonly #handshakes: Handshakes;
  readonly #startedWith: Handshake;
  readonly #startedAt = performance.now();
  readonly #closing = new AbortController();
  /** How calls are sent: as this worker started, until it replies. */
  #wire: Pick<Handshake, "framing" | "knowsFraming" | "settled">;
  #waiting: { finder: ReplyFinder; hangUp: () => void } | undefined;

  constructor(pipes: Pipes, options: TransportOptions, handshakes: Handshakes) {
    this.#pipes = pipes;
    this.#options = options;
    this.#handshakes = handshakes;
    this.#startedWith = handshakes.current;
    this.#wire = handshakes.current;
    pipes.stdout.on("data", (chunk: Buffer) => {
      const finder = this.#waiting?.finder;
      if (!finder) return pipes.onStray(chunk);
      finder.push(chunk);
      if (!this.#waiting) finder.flush();
    });
    pipes.stdout.once("close", () => this.close());
  }

  get facts() {
    return { framing: this.#wire.settled ? this.#wire.framing : undefined, ping: this.#startedWith.ping };
  }

  get broken(): boolean {
    return this.#closing.signal.aborted || !this.#pipes.stdin.writable;
  }

  async ready(deadline: AbortSignal): Promise<void> {
    if (this.#options.messageFormat === "flat") return;
    const { ping, framing, settled } = this.#startedWith;
    if (!ping) return sleep(this.#handshakes.unpingedWaitMs, undefined, { signal: this.#closing.signal });

    const answered = await new Promise<boolean>((resolve, reject) => {
      if (deadline.aborted) resolve(false);
      deadline.addEventListener("abort", () => resolve(false), { once: true });
      this.#exchange(newCallId(), "shimmy/ping", PING).then(() => resolve(true), reject);
    });
    if (!answered && framing === "line" && !settled) throw new Error("did not answer a ping");
  }

  async call(method: string, payload: JsonPieces): Promise<Reply> {
    const id = newCallId();
    const reply = await this.#exchange(id, method, payload);
    if (reply.tooLarge) throw replyTooLarge(this.#options.maxReplyBytes);
    return { bytes: reply.bytes, id };
  }

  close(): void {
    if (this.#closing.signal.aborted) return;
    this.#closing.abort();
    this.#stopWaiting();
    this.#handshakes.ended(this.#startedWith, performance.now() - this.#startedAt);
  }

  #exchange(id: number, method: string, payload: JsonPieces): Promise<Message> {
    // A ping that was never answered may still be waiting.
    this.#stopWaiting();
    const { framing, knowsFraming, settled } = this.#wire;
    const message = rpcMessage(this.#options.messageFormat ?? "nested", id, method, payload);
    // The newline lets a function that reads lines find the end of the body.
    const body = framing === "header" && !settled ? asLine(message) : message;
    if (this.broken || !writeMessage(this.#pipes.stdin, framing, body)) {
      return Promise.reject(new LinkError("not-sent"));
    }

    const envelopeKey = this.#options.messageFormat === "flat" ? "$id" : "jsonrpc";
    return new Promise((resolve, reject) => {
      const finder = findReply({
        id,
        framing: knowsFraming ? framing : "either",
        envelopeKey,
        usesEnvelopeKey: this.#handshakes.usesEnvelopeKey,
        maxBytes: this.#options.maxReplyBytes,
        onStray: this.#pipes.onStray,
        onReply: (reply, replyFraming) => {
          if (this.#waiting?.finder !== finder) return;
          this.#waiting = undefined;
          if (!settled) this.#wire = { framing: replyFraming, knowsFraming: true, settled: true };
          this.#handshakes.replied(this.#startedWith, replyFraming);
          this.#handshakes.usesEnvelopeKey ||= hasKey(reply, envelopeKey);
          resolve(reply);
        },
      });
      this.#waiting = { finder, hangUp: () => reject(new LinkError("hung-up")) };
    });
  }

  #stopWaiting(): void {
    this.#waiting?.finder.flush();
    this.#waiting?.hangUp();
    this.#waiting = undefined;
  }
}
