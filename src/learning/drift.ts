/** One turn in this many is a sample: while all is well, after a disagreement, and after several. */
const INTERVALS = { calm: 50, wary: 20, alarmed: 3 };
/** The log-odds at which a change counts as shown. A few disagreements in a row reach it. */
const PROOF = 5;

/**
 * Watches whether guesses still agree with the model, by a cumulative sum test on a sample of the turns that they
 * would have taken. The sample grows with the doubt, so a fall is found in a few dozen turns.
 */
export class DriftWatch {
  #doubt = 0;
  #recovery = 0;
  #sinceSample = 0;

  /** Counts a turn that a guess is about to take. If it is to be a sample, gives how many turns it stands for. */
  sample(): number | undefined {
    const interval =
      this.#doubt === 0 ? INTERVALS.calm : this.#doubt < PROOF / 3 ? INTERVALS.wary : INTERVALS.alarmed;
    if (++this.#sinceSample < interval) return undefined;
    const weight = this.#sinceSample;
    this.#sinceSample = 0;
    return weight;
  }

  /** Notes how a guess fared against the unaided model, and says whether its use should be withdrawn now. */
  observe(agreed: boolean, { expected, isWithdrawn }: { expected: number; isWithdrawn: boolean }): boolean {
    const well = Math.min(Math.max(expected, 0.3), 0.99);
    const fallen = well - Math.min(2 * (1 - well), 0.25);
    const step = Math.log(agreed ? fallen / well : (1 - fallen) / (1 - well));
    this.#doubt = isWithdrawn ? 0 : Math.max(0, this.#doubt + step);
    this.#recovery = isWithdrawn ? Math.max(0, this.#recovery - step) : 0;
    return isWithdrawn ? this.#recovery < PROOF : this.#doubt >= PROOF;
  }
}
