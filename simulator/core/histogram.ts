import { grown } from './arrays.js';

const PRECISION_BITS = 10;
const BUCKETS_PER_OCTAVE = 1 << PRECISION_BITS;
const EXACT_BELOW = 2 * BUCKETS_PER_OCTAVE;

function bucketOf(value: number): number {
  const small = value < 2 ** 31;
  const shift = (small ? 31 - Math.clz32(value) : Math.floor(Math.log2(value))) - PRECISION_BITS;
  return shift * BUCKETS_PER_OCTAVE + (small ? value >> shift : Math.floor(value / 2 ** shift));
}

function startOf(bucket: number): number {
  const shift = Math.max(0, Math.floor(bucket / BUCKETS_PER_OCTAVE) - 1);
  return (bucket - shift * BUCKETS_PER_OCTAVE) * 2 ** shift;
}

/** Counts values in constant memory: whole numbers exactly up to 2,047, larger ones within 0.1%. */
export class Histogram {
  private counts = new Float64Array(EXACT_BELOW);

  /** Fractions are cut off. */
  record(value: number): void {
    if (value < EXACT_BELOW) this.counts[value | 0]++;
    else this.recordLarge(value);
  }

  private recordLarge(value: number): void {
    const bucket = bucketOf(value);
    if (bucket >= this.counts.length) this.counts = grown(this.counts, bucket + BUCKETS_PER_OCTAVE);
    this.counts[bucket]++;
  }

  /** Moves everything counted so far into `total`. */
  moveTo(total: Histogram): void {
    if (total.counts.length < this.counts.length) total.counts = grown(total.counts, this.counts.length);
    this.counts.forEach((count, bucket) => (total.counts[bucket] += count));
    this.counts.fill(0);
  }

  /** Points of the share of values that are at least so large: few, and closest where the curve changes most. */
  tail(): [value: number, share: number][] {
    const { counts } = this;
    const total = counts.reduce((all, count) => all + count, 0);
    const last = counts.findLastIndex((count) => count > 0);
    const points: [number, number][] = [];
    for (let bucket = 0, left = total; bucket <= last; left -= counts[bucket++]) {
      if (counts[bucket] === 0) continue;
      const [value, share] = [startOf(bucket), left / total];
      const [before, above] = points.at(-1) ?? [-Infinity, 1];
      const far = value - before >= startOf(last) / 16 || share <= above / 2 || above - share >= 0.1;
      if (far || bucket === last) points.push([value, share]);
    }
    return points;
  }

  private countFrom(first: number): number {
    const { counts } = this;
    let total = 0;
    for (let bucket = first; bucket < counts.length; bucket++) total += counts[bucket];
    return total;
  }

  /** The share of the values that exceed this one. */
  shareAbove(value: number): number {
    return this.countFrom((value < EXACT_BELOW ? value | 0 : bucketOf(value)) + 1) / this.countFrom(0);
  }

  /** The least value that `share` of the values do not exceed, or NaN if there are none. */
  quantile(share: number): number {
    let left = share * this.countFrom(0);
    if (left === 0) return NaN;
    return startOf(this.counts.findIndex((count) => (left -= count) <= 0));
  }
}
