import { isWhitespace } from "../framing/brackets.ts";
import { isNotification } from "../framing/classify.ts";
import { containsId } from "../framing/id-search.ts";
import type { Message } from "../framing/message-buffer.ts";
import type { ExchangeResult } from "./connection.ts";

/** Above this size, a message without the call's id is parsed only if it contains `"error"`, to save time. */
const LARGE_MESSAGE_BYTES = 256 * 1024;

/** Matches the messages that arrive on one connection to the pending call. */
export class ReplyMatcher {
  readonly #dropConnection: () => void;
  #pending: { id: number; receivedData: boolean; settle: (outcome: ExchangeResult) => void } | undefined;

  constructor(dropConnection: () => void) {
    this.#dropConnection = dropConnection;
  }

  waitForReply(id: number): Promise<ExchangeResult> {
    return new Promise((settle) => {
      this.#pending = { id, receivedData: false, settle };
    });
  }

  receive(message: Message): void {
    if (!this.#pending) return;
    this.#pending.receivedData = true;
    // An oversized message is assumed to be the reply, because its id may be in the part that was discarded.
    if (message.tooLarge || (containsId(this.#pending.id, message.bytes) && !isNotification(message))) {
      this.#settle({ kind: "reply", message });
      return;
    }
    const kind = classifyUnmatched(message.bytes);
    if (kind === "unrelated") return;
    // The message is invalid JSON, or an error with no id. The connection is dropped because more errors may
    // follow, and would be mistaken for replies to later calls. For example, a function that reads a long
    // request in pieces sends one error for each piece.
    this.#settle({ kind, message });
    this.#dropConnection();
  }

  /**
   * Receives bytes that are not part of a message, and records that the worker sent data during the call.
   * Whitespace does not count, because it may be the end of the previous reply.
   */
  receiveStray(bytes: Buffer): void {
    if (this.#pending && !bytes.every(isWhitespace)) this.#pending.receivedData = true;
  }

  /**
   * Receives data that breaks the framing, so that the start of the next message cannot be found. An
   * oversized message comes here only if its end is unknown, and otherwise goes to `receive`.
   */
  receiveGarbage(message: Message): void {
    this.#settle({ kind: "garbage", message });
    this.#dropConnection();
  }

  /** Ends the pending call. `isMidMessage` is true if the connection closed partway through a message. */
  connectionClosed(isMidMessage: boolean): void {
    this.#settle({ kind: "closed", receivedData: isMidMessage || this.#pending?.receivedData === true });
  }

  #settle(outcome: ExchangeResult): void {
    this.#pending?.settle(outcome);
    this.#pending = undefined;
  }
}

/**
 * Classifies a message that was not matched to the call by its id. An error with a null or missing id is the
 * reply, because a function that cannot parse a call cannot know its id. A message that cannot be parsed, or
 * that is a bare `null`, is garbage. Any other message is unrelated to the call.
 */
function classifyUnmatched(bytes: Buffer): "reply" | "garbage" | "unrelated" {
  if (bytes.length > LARGE_MESSAGE_BYTES && !bytes.includes('"error"')) return "unrelated";
  try {
    const { id, error } = JSON.parse(bytes.toString());
    return error && (id === null || id === undefined) ? "reply" : "unrelated";
  } catch {
    return "garbage";
  }
}
