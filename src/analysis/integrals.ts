import { Inconclusive, InputError } from "../diagnostic/errors.js";
import { Interrupted } from "../diagnostic/interrupt.js";
import type { Atom, StateView } from "../property/query.js";
import type { Simulator } from "./transition-system.js";

/** An atom, summed over time. A state that lasts no time need give it no value. */
export class Integral {
  private sum = 0;
  /** Since when the atom has had its present value. */
  private since = 0;
  private value = 0;
  /** Why the present state has no value, and why an earlier one that lasted had none. */
  private fault: Error | undefined = undefined;
  private failure: Error | undefined = undefined;

  constructor(readonly atom: Atom) {}

  start(state: StateView): void {
    this.sum = this.value = 0;
    this.since = state.time;
    this.fault = this.failure = undefined;
    this.see(state, this.since);
  }

  see(state: StateView, time: number): void {
    let value = 0;
    let fault: Error | undefined;
    try {
      value = +this.atom.value(state);
    } catch (error) {
      if (error instanceof Interrupted || !(error instanceof InputError || error instanceof Inconclusive)) throw error;
      fault = error;
    }
    if (value === this.value && fault === this.fault) return;
    if (time > this.since) {
      this.failure ??= this.fault;
      this.sum += this.value * (time - this.since);
    }
    this.since = time;
    this.value = value;
    this.fault = fault;
  }

  upTo(time: number): number {
    if (this.failure !== undefined) throw this.failure;
    return time > this.since ? this.sum + this.present * (time - this.since) : this.sum;
  }

  get present(): number {
    if (this.fault !== undefined) throw this.fault;
    return this.value;
  }

  save(): () => void {
    const copy = { ...this };
    return () => void Object.assign(this, copy);
  }
}

/** Those that the atoms read, which the simulator then offers. The caller starts them, and shows them each state. */
export function integralsOn(simulator: Simulator, atoms: readonly Atom[]): Integral[] {
  const byText = new Map<string, Integral>();
  for (const counter of atoms.flatMap(({ counters }) => counters)) {
    if (counter.kind === "integral") byText.set(counter.atom.text, new Integral(counter.atom));
  }
  if (byText.size === 0) return [];
  simulator.integral = function (this: StateView, text: string): number | undefined {
    return byText.get(text)?.upTo(this.time);
  };
  return [...byText.values()];
}
