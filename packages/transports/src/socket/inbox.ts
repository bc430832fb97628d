import { mentionsOf } from "../framing/call-id.ts";
import type { Message } from "../framing/collector.ts";
import type { Outcome } from "./connection.ts";

/** A message without the call's id is parsed here only up to this size. */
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
    if (message.tooLarge || mentionsOf(this.#waiting.id, message.bytes).length > 0) {
      this.#settle({ kind: "reply", message });
      return;
    }
    const kind = classifyStranger(message.bytes);
    if (kind === "unrelated") return;
    // More errors may follow, one for each piece of a request that the function could not read whole.
    this.#settle({ kind, message });
    this.#dropConnection();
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
  if (bytes.length > SMALL_BYTES) return "unrelated";
  try {
    const { id, error } = JSON.parse(bytes.toString());
    return error && (id === null || id === undefined) ? "reply" : "unrelated";
  } catch {
    return "garbage";
  }
}
