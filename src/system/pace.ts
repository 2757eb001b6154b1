// How long a state of a timed graph lasts, read from its running delays and its zone.
import type { Pace } from "../analysis/transition-system.js";
import type { Distribution } from "../builtin/distribution.js";
import type { Node } from "../term/term.js";
import { lawOf } from "../time/delay.js";
import { type Copies, isPoint, type Zone } from "../time/zone.js";

export interface Pending extends Copies {
  readonly delay: Node;
  readonly event: number;
}

const isSimple = ({ constant, rate }: Distribution): boolean => constant || rate !== undefined;

const hasTimeLeft = ({ variable }: Pending): boolean => variable !== undefined && variable.high > 0;

/**
 * The one constant delay with time left, if all the others are exponential or have none. A paused delay whose remainder
 * is unknown rules it out, since the two could change places unseen.
 */
function timerAmong(running: readonly Pending[], zone: Zone): Pending | undefined {
  const [timer, another] = running.filter(hasTimeLeft);
  if (timer === undefined || another !== undefined || timer.count > 1 || !lawOf(timer.delay).constant) return undefined;
  const isKnown = zone.variables.every((each) => each.running || isPoint(each));
  return isKnown && running.every(({ delay }) => isSimple(lawOf(delay))) ? timer : undefined;
}

/** See `Pace`. */
export function underWayIn(running: readonly Pending[], zone: Zone): number | undefined {
  const variable = timerAmong(running, zone)?.variable;
  return variable === undefined || isPoint(variable) ? undefined : variable.high / zone.scale;
}

export function paceOf(running: readonly Pending[], zone: Zone, timers = false): Pace {
  if (running.length === 0) return { kind: "final" };
  const laws = running.map(({ delay }) => lawOf(delay));
  const rate = running.reduce((sum, { count }, i) => sum + count * (laws[i].rate ?? 0), 0);
  if (laws.every((law) => law.rate !== undefined)) return { kind: "exponential", rate };
  const fixed = running.filter(({ variable }, i) => laws[i].constant && variable !== undefined && isPoint(variable));
  const numerator = fixed.reduce((least, { variable }) => Math.min(least, variable!.low), Infinity);
  // A constant with no time left is sure to end before any exponential.
  const beaten = numerator === 0 ? laws.filter((law) => law.rate !== undefined).length : 0;
  if (fixed.length + beaten === running.length) return { kind: "constant", numerator, denominator: zone.scale };
  const timer = timers ? timerAmong(running, zone) : undefined;
  const underWay = timer && underWayIn(running, zone);
  if (timer && numerator === 0) return { kind: "constant", numerator, denominator: zone.scale, underWay };
  const texts = [
    ...new Set(laws.toSorted((a, b) => Number(isSimple(a)) - Number(isSimple(b))).map(({ text }) => text)),
  ];
  const isAlone = running.length === 1 && running[0].count === 1;
  const cause = isAlone ? texts[0] : `${texts[0]} runs beside ${texts[1] ?? "another of the same"}`;
  if (timer) return { kind: "timer", rate, length: timer.variable!.high / zone.scale, underWay, cause };
  return isAlone ? { kind: "mean", mean: laws[0].mean, cause } : { kind: "open", cause };
}
