import { createHash } from "node:crypto";

/** A seeded random number generator. Each number is a hash of the seed and a counter. */
export class Random {
  readonly #seed: string;
  #counter = 0;

  constructor(...seed: (string | number)[]) {
    this.#seed = seed.join("/");
  }

  /** Returns an integer from 0 up to, but not including, `limit`. */
  below(limit: number): number {
    const hash = createHash("sha256")
      .update(`${this.#seed}/${this.#counter++}`)
      .digest();
    // Six bytes is the most that `readUIntBE` can read.
    return hash.readUIntBE(0, 6) % limit;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)] as T;
  }
}
