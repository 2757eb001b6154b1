// A distribution in bounded memory, for one quantile. Values fall into bins with disjoint ranges. While they are few,
// each distinct value has its own. Then neighbours are joined, the more of them the farther they are from the quantile,
// much as in Dunning's t-digest. A bin keeps its least and greatest value, so every bound that is read off is a true one.

const MOST_EXACT = 4096;
const MOST_WAITING = 16_384;
/** A joined bin holds at most this part of the weight between it and the quantile. */
const COARSENESS = 0.01;

export class Sketch {
  /** How many values it has taken, and their weight. */
  size = 0;
  total = 0;
  least: number[] = [];
  greatest: number[] = [];
  /** The weight up to each bin, with its own. */
  private upTo: number[] = [];
  /** By bin, and then by group. */
  private weights = new Float64Array(0);
  private waiting: { readonly value: number; readonly weight: number; readonly group: number }[] = [];

  /** It keeps apart the weights of `groups` groups of values. */
  constructor(
    private readonly share: number,
    private readonly groups: number,
  ) {}

  add(value: number, weight: number, group: number): void {
    this.size++;
    if (this.waiting.push({ value, weight, group }) === MOST_WAITING) this.settle();
  }

  /** Sorts in the values that wait. The other methods need it, and when it is called has a bearing on the bins. */
  settle(): void {
    const { waiting, groups, share, least, greatest, upTo, weights } = this;
    if (waiting.length === 0) return;
    waiting.sort((a, b) => a.value - b.value);
    for (const { weight } of waiting) this.total += weight;
    const { total } = this;
    const joins = least.length + waiting.filter(({ value }, i) => value !== waiting[i - 1]?.value).length > MOST_EXACT;
    const error = Math.sqrt((share * (1 - share)) / this.size) * total;
    [this.least, this.greatest, this.upTo, this.waiting] = [[], [], [], []];
    const [ofOld, ofNew] = [new Int32Array(least.length), new Int32Array(waiting.length)];
    let [sum, start] = [0, 0];
    for (let old = 0, fresh = 0; old < least.length || fresh < waiting.length;) {
      const isOld = fresh === waiting.length || (old < least.length && least[old] <= waiting[fresh].value);
      const [from, to] = isOld ? [least[old], greatest[old]] : [waiting[fresh].value, waiting[fresh].value];
      const before = sum;
      sum += isOld ? upTo[old] - (upTo[old - 1] ?? 0) : waiting[fresh].weight;
      let bin = this.least.length - 1;
      const distance = Math.max(0, share * total - sum, start - share * total);
      const fits = joins && sum - start <= COARSENESS * (distance + error);
      if (bin < 0 || !(fits || from <= this.greatest[bin])) {
        start = before;
        this.least[++bin] = from;
      }
      this.greatest[bin] = Math.max(to, this.greatest[bin] ?? to);
      this.upTo[bin] = sum;
      if (isOld) ofOld[old++] = bin;
      else ofNew[fresh++] = bin;
    }
    if (groups === 1) return;
    const joined = (this.weights = new Float64Array(this.least.length * groups));
    ofOld.forEach((bin, old) => {
      for (let group = 0; group < groups; group++) joined[bin * groups + group] += weights[old * groups + group];
    });
    ofNew.forEach((bin, fresh) => (joined[bin * groups + waiting[fresh].group] += waiting[fresh].weight));
  }

  /** The first bin up to which there is this much weight. */
  binAt(weight: number): number {
    const bin = this.upTo.findIndex((sum) => sum >= weight * (1 - 1e-13));
    return bin < 0 ? this.upTo.length - 1 : bin;
  }

  /** Of each group, up to the bin and with it. */
  weightsUpTo(bin: number): Float64Array {
    const sums = new Float64Array(this.groups);
    for (let i = 0; i < (bin + 1) * this.groups; i++) sums[i % this.groups] += this.weights[i];
    return sums;
  }
}
