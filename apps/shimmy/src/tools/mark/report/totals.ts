// The distribution of the students' totals, in bounded memory.

/** After this many different totals, further ones are rounded down to at most as many values again. */
const MAX_EXACT_VALUES = 10_000;
const MAX_BINS = 25;
/** Absorbs the error in a division such as 0.3 / 0.1. Totals have only four decimal places. */
const TOLERANCE = 1e-9;

export interface Bin {
  readonly from: number;
  /** The same as `from` if the bin holds one value. Otherwise it is excluded, except from the last bin. */
  readonly to: number;
  readonly count: number;
}

export interface Histogram {
  readonly bins: readonly Bin[];
  /** The distance from one bin to the next. */
  readonly step: number;
  readonly hasSingleValues: boolean;
}

const multiply = (count: number, step: number) => Number((count * step).toPrecision(12));
const isMultiple = (value: number, step: number) =>
  Math.abs(value / step - Math.round(value / step)) < TOLERANCE;

export class Totals {
  readonly #counts = new Map<number, number>();
  #sumOfSquaredDeviations = 0;
  readonly possible: number;
  count = 0;
  mean = 0;
  lowest = Number.POSITIVE_INFINITY;
  highest = 0;

  constructor(possible: number) {
    this.possible = possible;
  }

  add(total: number): void {
    // This is Welford's algorithm, which stays accurate when the totals are close together.
    const deviation = total - this.mean;
    this.mean += deviation / ++this.count;
    this.#sumOfSquaredDeviations += deviation * (total - this.mean);
    this.lowest = Math.min(this.lowest, total);
    this.highest = Math.max(this.highest, total);

    const step = 10 ** Math.ceil(Math.log10(this.possible / MAX_EXACT_VALUES));
    const isExact = this.#counts.size < MAX_EXACT_VALUES || this.#counts.has(total);
    const value = isExact ? total : multiply(Math.floor(total / step + TOLERANCE), step);
    this.#counts.set(value, (this.#counts.get(value) ?? 0) + 1);
  }

  /** The sample standard deviation, as a spreadsheet's STDEV gives. It needs at least two totals. */
  get standardDeviation(): number | undefined {
    return this.count < 2 ? undefined : Math.sqrt(this.#sumOfSquaredDeviations / (this.count - 1));
  }

  get median(): number {
    const sorted = [...this.#counts].sort(([a], [b]) => a - b);
    const valueAt = (position: number) => {
      let seen = 0;
      for (const [value, count] of sorted) {
        seen += count;
        if (seen > position) return value;
      }
      return Number.NaN;
    };
    return (valueAt(Math.floor((this.count - 1) / 2)) + valueAt(Math.floor(this.count / 2))) / 2;
  }

  /** Gives each possible total its own bin if there are few of them, and otherwise uses round intervals. */
  histogram(): Histogram {
    const top = Math.max(this.possible, this.highest) || 1;
    const values = [top, ...this.#counts.keys()];
    const unit = [1, 0.5, 0.25].find(
      (unit) => top / unit <= MAX_BINS && values.every((value) => isMultiple(value, unit)),
    );
    const power = 10 ** Math.floor(Math.log10(top / MAX_BINS));
    const step =
      unit ?? [1, 2, 5].map((factor) => factor * power).find((step) => top / step < MAX_BINS) ?? 10 * power;
    const length = Math.ceil(top / step - TOLERANCE) + (unit ? 1 : 0);
    const counts = new Array<number>(length).fill(0);
    for (const [value, count] of this.#counts) {
      const index = Math.min(Math.floor(value / step + TOLERANCE), length - 1);
      counts[index] = (counts[index] ?? 0) + count;
    }
    const bins = counts.map((count, index) => ({
      from: multiply(index, step),
      to: Math.min(multiply(unit ? index : index + 1, step), top),
      count,
    }));
    return { bins, step, hasSingleValues: unit !== undefined };
  }
}
