import type { Random } from "../harness/random.ts";
import type { Watch } from "../harness/watch.ts";

interface Kill {
  goneAt: number;
}

/** Kills workers from outside. Each kill excuses one failure, of a request that was under way at the time. */
export class Kills {
  #made = 0;
  readonly #unclaimed = new Set<Kill>();
  readonly #watch: Watch;
  readonly #random: Random;

  constructor(watch: Watch, random: Random) {
    this.#watch = watch;
    this.#random = random;
  }

  get made(): number {
    return this.#made;
  }

  killOne(): void {
    const { alive } = this.#watch;
    if (alive.length === 0) return;
    const worker = this.#random.pick(alive);
    const kill = { goneAt: Number.POSITIVE_INFINITY };
    this.#made++;
    this.#unclaimed.add(kill);
    worker.kill();
    void this.#watch.gone(worker).then(() => {
      kill.goneAt = performance.now();
    });
  }

  /** For a request that has just been answered. */
  excuse(sentAt: number): boolean {
    const kill = [...this.#unclaimed].find(({ goneAt }) => sentAt <= goneAt);
    return kill !== undefined && this.#unclaimed.delete(kill);
  }
}
