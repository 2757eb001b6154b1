// What a step of a Maude model is. A Maude file does not say, so the user does, or else its operators suggest it.
import type { Reading } from "../../analysis/specification.js";
import { InputError } from "../../diagnostic/errors.js";

export interface Features {
  /** It draws through `random` or `counter`. */
  readonly seeded: boolean;
  readonly counts: boolean;
  /** It has the `tick` and `val` that PVeStA and MultiVeStA call. */
  readonly ticks: boolean;
  /** Its states are configurations of SCHEDULER. */
  readonly scheduled: boolean;
  /** Its rules draw with `flip` and the like. */
  readonly draws: boolean;
  readonly weighted: boolean;
}

export function defaultReading({ seeded, ticks, scheduled, draws, weighted }: Features): Reading {
  if (seeded || ticks) return "pmaude";
  if (scheduled) return "scheduled";
  // A model that states its probabilities by drawing leaves the choice among its rewrites open.
  return draws && !weighted ? "plain" : "weighted";
}

/** Refuses a reading under which a part of the model would never move. */
export function checkReading(reading: Reading, features: Features): void {
  const refuse = (why: string): never => {
    const hint = `Without --reading, it is read as ${defaultReading(features)}.`;
    throw new InputError(`this model cannot be read as ${reading}: ${why}`, undefined, hint);
  };
  if (reading === "pmaude") return;
  if (features.counts) refuse("it uses counter, which advances only in a PMaude model");
  if (reading === "scheduled" && !features.scheduled) refuse("its first state is no configuration of SCHEDULER");
  if (reading !== "scheduled" && features.scheduled) refuse("the delays of SCHEDULER would never end");
}

/** A strategy or a method of assignment chooses among rewrites, which these readings leave to their own order. */
export function checkControlled(reading: Reading | undefined, features: Features): void {
  const refuse = (what: string): never => {
    throw new InputError(`--strategy and --assign do not apply to ${what}`);
  };
  if (reading === "pmaude" || reading === "scheduled") refuse(`a model that is read as ${reading}`);
  if (features.counts) refuse("a model that uses counter, which advances only in a PMaude model");
  if (features.scheduled) refuse("a model on SCHEDULER, which picks the next event itself");
}
