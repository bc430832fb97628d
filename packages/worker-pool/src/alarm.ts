import { after } from "./timer.ts";

/**
 * A timer for a limit that is set for every request and hardly ever reached. To move it later, or to clear
 * it, only changes a number: Node's timer is left running, and is set again when it turns out to be early.
 */
export class Alarm {
  readonly #ring: () => void;
  #dueAt = Number.POSITIVE_INFINITY;
  #timer: NodeJS.Timeout | undefined;
  #timerDueAt = Number.POSITIVE_INFINITY;

  /** It does not keep the process alive. */
  constructor(ring: () => void) {
    this.#ring = ring;
  }

  /** By the clock of `performance.now`. */
  setFor(dueAt: number): void {
    this.#dueAt = dueAt;
    if (dueAt >= this.#timerDueAt) return;
    clearTimeout(this.#timer);
    this.#timerDueAt = dueAt;
    this.#timer = after(Math.max(0, Math.ceil(dueAt - performance.now())), () => this.#wake())?.unref();
  }

  clear(): void {
    this.#dueAt = Number.POSITIVE_INFINITY;
  }

  /** Clears it, and lets go of its owner. */
  dispose(): void {
    this.clear();
    clearTimeout(this.#timer);
    this.#timerDueAt = Number.POSITIVE_INFINITY;
  }

  #wake(): void {
    const dueAt = this.#dueAt;
    this.dispose();
    if (dueAt > performance.now()) this.setFor(dueAt);
    else this.#ring();
  }
}
