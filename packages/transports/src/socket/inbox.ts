import { isNotification } from "../framing/classify.ts";
import type { Message } from "../framing/collector.ts";
import { containsId } from "../framing/id-search.ts";
import type { Outcome } from "./connection.ts";

/** Past this size, a message without the call's id is parsed only if it may be an error. */
const SMALL_BYTES = 256 * 1024;

/** Matches the messages on one connection to the call that waits there. */
export class Inbox {
  readonly #dropConnection: () => void;
  #waiting: { id: number; heardAnything: boolean; settle: (outcome: Outcome) => void } | undefined;

  constructor(dropConnection: () => void) {
    this.#dropConnection = dropConnection;
  }

  expect(id: number): Promise<Outcome> {
    return new Promise((settle) => {
      this.#waiting = { id, heardAnything: false, settle };
    });
  }

  receive(message: Message): void {
    if (!this.#waiting) return;
    this.#waiting.heardAnything = true;
    if (message.tooLarge || (containsId(this.#waiting.id, message.bytes) && !isNotification(message))) {
      this.#settle({ kind: "reply", message });
      return;
    }
    const kind = classifyStranger(message.bytes);
    if (kind === "unrelated") return;
    // More errors may follow, one for each piece of a request that the function could not read whole.
    this.#settle({ kind, message });
    this.#dropConnection();
  }

  /** Bytes that are no part of any message. White space may be the last reply's. */
  receiveStray(bytes: Buffer): void {
    if (this.#waiting && bytes.some((byte) => byte > 0x20)) this.#waiting.heardAnything = true;
  }

  receiveGarbage(message: Message): void {
    this.#settle({ kind: "garbage", message });
    this.#dropConnection();
  }

  closed(midMessage: boolean): void {
    this.#settle({ kind: "closed", heardAnything: midMessage || this.#waiting?.heardAnything === true });
  }

  #settle(outcome: Outcome): void {
    this.#waiting?.settle(outcome);
    this.#waiting = undefined;
  }
}

/** An error with a null id is the reply. A notification, or a reply to another call, is passed over. */
function classifyStranger(bytes: Buffer): "reply" | "garbage" | "unrelated" {
  if (bytes.length > SMALL_BYTES && !bytes.includes('"error"')) return "unrelated";
  try {
    const { id, error } = JSON.parse(bytes.toString());
    return error && (id === null || id === undefined) ? "reply" : "unrelated";
  } catch {
    return "garbage";
  }
}
