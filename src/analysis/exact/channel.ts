// `guess` and `leakage`. The model is a channel from a secret to the views of its observers, and both are functions of
// the joint distribution of those two in the final state.
import { Inconclusive } from "../../diagnostic/errors.js";
import type { Flow, Query, StateView } from "../../property/query.js";
import { TermTable } from "../../term/table.js";
import type { TransitionSystem, Views } from "../transition-system.js";
import type { Answer } from "./answer.js";
import { ROUNDOFF, type Work } from "./arrays.js";
import type { Explored } from "./explore.js";
import type { Enclosure } from "./mdp.js";
import type { Objective } from "./objective.js";
import { chancesOfPayoffs } from "./payoffs.js";
import { Clocks, LEAKS } from "./regeneration.js";

/** Bounds on a chance that are further apart than this share of it are due to choices, and not to rounding. */
const ROUNDING = 1e-10;

interface Outcome {
  readonly secret: number;
  /** By observer: its number, and the number of its view. */
  readonly views: readonly (readonly [number, number])[];
}

interface Cell {
  readonly secret: number;
  readonly view: number;
  readonly chance: number;
}

/** As an objective, its payoff is the number of the final state's outcome. */
export class Channel implements Objective {
  readonly goal = { kind: "total", stopping: "end" } as const;
  readonly sums = [];
  private readonly secrets = new TermTable();
  private readonly observers = new TermTable();
  private readonly outcomes: Outcome[] = [];
  private readonly numbers = new Map<string, number>();

  constructor(
    private readonly flow: Flow,
    private readonly views: Views,
  ) {}

  readonly end = (state: StateView): number => {
    const secret = this.secrets.intern(this.flow.secret(state));
    const views = this.flow
      .observers(state)
      .map((agent) => [this.observers.intern(agent), this.views.numberOf(agent, state)] as const)
      .sort(([a], [b]) => a - b);
    const key = `${secret} ${views}`;
    if (!this.numbers.has(key)) this.numbers.set(key, this.outcomes.push({ secret, views }) - 1);
    return this.numbers.get(key)!;
  };

  *answer(explored: Explored, precision: number, maxStates: number): Work<Answer> {
    const { mdp, openCause } = (yield* new Clocks([explored], LEAKS.at(-1)!, maxStates).expand(explored)).pairs;
    const { measure } = this.flow;
    const [seen, numbers] = [new Map<string, number>(), new Map<string, number>()];
    const cells: Omit<Cell, "chance">[] = [];
    const cellOf = this.outcomes.map(({ secret, views }) => {
      const look = views.map(([observer, view]) => `${observer} ${this.views.classOf(view)}`).join();
      if (!seen.has(look)) seen.set(look, seen.size);
      const key = `${secret}:${look}`;
      if (!numbers.has(key)) numbers.set(key, cells.push({ secret, view: seen.get(look)! }) - 1);
      return numbers.get(key)!;
    });
    const chances = yield* chancesOfPayoffs(mdp, cellOf, cells.length, precision / 1024);
    if (chances === undefined) throw new Inconclusive(`${measure} is over the final states, but runs may never end`);
    const error = chances.reduce((most, { low, high }) => Math.max(most, high > 1e-300 ? (high - low) / high : 0), 0);
    if (error > Math.max(ROUNDING, precision / 64)) {
      const remedy =
        openCause === undefined ? "" : `: ${openCause}. Make the durations all constant or all exponential`;
      const open = `the order of events leaves it open${remedy}`;
      throw new Inconclusive(`${measure} needs one distribution of final states, but ${open}`);
    }
    const joint = cells
      .map((cell, i) => ({ ...cell, chance: chances[i].low / 2 + chances[i].high / 2 }))
      .filter(({ chance }) => chance > 0);
    return { enclosures: [(measure === "guess" ? vulnerability : mutualInformation)(joint, error + 4 * ROUNDOFF)] };
  }
}

/** With Neumaier's correction, so that the error does not grow with the number of terms. */
function sum(terms: Iterable<number>): number {
  let [total, lost] = [0, 0];
  for (const term of terms) {
    const next = total + term;
    lost += Math.abs(total) >= Math.abs(term) ? total - next + term : term - next + total;
    total = next;
  }
  return total + lost;
}

function chancesBy(joint: readonly Cell[], key: "secret" | "view"): number[][] {
  const groups: number[][] = [];
  for (const cell of joint) (groups[cell[key]] ??= []).push(cell.chance);
  return groups;
}

/** For each view, the chance of its likeliest secret. Each chance is right to within the share `error`. */
function vulnerability(joint: readonly Cell[], error: number): Enclosure {
  const best = chancesBy(joint, "view").flatMap((chances) => chances.reduce((a, b) => Math.max(a, b)));
  return { low: sum(best) * (1 - error), high: Math.min(sum(best) * (1 + error), 1) };
}

function mutualInformation(joint: readonly Cell[], error: number): Enclosure {
  const [ofSecret, ofView] = (["secret", "view"] as const).map((key) => chancesBy(joint, key).map(sum));
  if (ofSecret.length === 1 || ofView.length === 1) return { low: 0, high: 0 };
  const terms = joint.map(({ secret, view, chance }) => chance * Math.log2(chance / ofSecret[secret] / ofView[view]));
  // An error in a chance moves its factor by that share, and each of the three under a logarithm by 1 / ln 2 of it.
  const slack = (error + 4 * ROUNDOFF) * (sum(terms.map(Math.abs)) + 5);
  return { low: Math.max(sum(terms) - slack, 0), high: sum(terms) + slack };
}

/** If the query is a `guess` or a `leakage`. */
export function channelOf(query: Query, system: TransitionSystem): Channel | undefined {
  const atom = query.kind === "formula" && query.formula.kind === "atom" ? query.formula.atom : undefined;
  return atom?.flow && new Channel(atom.flow, system.views!());
}
