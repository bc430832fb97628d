import { createHash } from "node:crypto";

/** A repeatable stream of choices, made of the hashes of its seed and a counter. */
export class Random {
  readonly #seed: string;
  #drawn = 0;

  constructor(...seed: (string | number)[]) {
    this.#seed = seed.join("/");
  }

  /** A whole number from 0 up to, but not including, `limit`. */
  below(limit: number): number {
    return (
      createHash("sha256")
        .update(`${this.#seed}/${this.#drawn++}`)
        .digest()
        .readUIntBE(0, 6) % limit
    );
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)] as T;
  }
}
