import { errorInState } from "../analysis/run-error.js";
import type { GraphOptions, Pace, Transition } from "../analysis/transition-system.js";
import { Inconclusive, InputError } from "../diagnostic/errors.js";
import { type Edge, START } from "../explore/graph.js";
import { END, type Step } from "../property/query.js";
import { Branching, type Chance, NO_CHANCE } from "../rewrite/chance.js";
import type { Instance } from "../schedule/instance.js";
import { outcomesOf, type Saved, type Surroundings } from "../schedule/outcomes.js";
import { asBag, elementsWith, forEachElement, multiplicity, seal, sizeOfBag, slotsOf, without } from "../term/bag.js";
import { argumentsOf } from "../term/build.js";
import { toNumber } from "../term/literal.js";
import { isOp, type Node, type Term } from "../term/term.js";
import { forEachEntry, termAt, totalOf } from "../term/trie.js";
import { isUrgent, lawOf } from "../time/delay.js";
import { GraphClocks } from "./graph-clocks.js";
import type { Opening } from "../schedule/opening.js";
import type { Firing, Presentation, StubbornSets } from "./presentation.js";
import type { Ending } from "../time/region.js";
import { paceOf, type Pending, underWayIn } from "./pace.js";
import { SystemGraph } from "./system-graph.js";
import type { TimedRules } from "../schedule/timed-rules.js";
import { ZoneTable } from "../time/zone-table.js";
import { copiesAmong, isPoint, type Remaining, type Zone } from "../time/zone.js";
import { RememberedEvents } from "./remembered-events.js";
import { mayRememberEvents } from "./locality.js";

/** One way on from a state, before any chance in the rules. */
interface Move {
  readonly choice: number;
  readonly weight: number;
  readonly event: number;
  readonly ending: Ending;
  readonly begin: () => void;
}

/** One branch of a move. Its probability is that among the move's branches. */
type Branch = Omit<Transition, "choice">;

function transitionOf({ choice, weight }: Move, branch: Branch, target: number): Transition {
  const { probability, event, cancelled, ended, fired } = branch;
  return { target, choice, probability: weight * probability, event, cancelled, ended, fired };
}

/** Between two events, looking for a stubborn set costs about what it can save, and would lengthen traces. */
const FEWEST_TO_SKIP = 3;

const UNCONFIRMED =
  "a trace was found, but the durations may rule it out: it pauses delays with bounded ranges in more ways than can " +
  "be followed exactly; use estimate, or make those durations constant or unbounded";

/** The rules that a transition has applied, the last first. */
interface Trail {
  readonly firing: Firing;
  readonly before: Trail | undefined;
}

export class TimedGraph extends SystemGraph implements Surroundings {
  override readonly reduced: boolean;
  readonly isSparse: boolean;
  hasSkipped = false;
  readonly renames: boolean;
  private readonly stubbornSets: StubbornSets | undefined;
  private readonly clocks: GraphClocks;
  private readonly zones: ZoneTable;
  /** For each of the options' counters, its label's index, or -1. */
  private readonly counters: number[] | undefined;
  /** For each of the options' counters, what the present transition has recorded for it. */
  private totals: number[] = [];
  private readonly ownDelays: Presentation["ownDelays"];
  /** The own delays that the present transition has ended. */
  private ended: number[] | undefined = undefined;
  /** In a reduced graph: for each state, a number that none of its running events is below. */
  private readonly floors: number[] = [];
  private trail: Trail | undefined = undefined;
  private isRetracing = false;
  /** Null where it is of no use. */
  private rememberedEvents: RememberedEvents<Branch> | null | undefined = undefined;

  constructor(
    private readonly rules: TimedRules,
    private readonly opening: () => Opening,
    presentation: Presentation,
    options: GraphOptions,
  ) {
    super(rules.run, presentation, options);
    const ordered = options.timing === "orders";
    this.clocks = new GraphClocks(rules, {
      dropsCosts: ordered && presentation.readsDelays !== true,
      byValue: ordered && presentation.readsClock === true,
    });
    this.zones = new ZoneTable(rules.steps.length === 0);
    this.reduced = ordered && options.reduction !== undefined && presentation.confluent !== undefined;
    const { observed, reduction } = options;
    // Which event is the last depends on the order, so no order can be left out for a question that looks at that.
    const isSparse =
      ordered &&
      !this.reduced &&
      observed !== undefined &&
      (reduction || observed.every(({ sees }) => sees?.includes(END) === false));
    this.stubbornSets = isSparse ? presentation.independence?.(reduction ? [] : observed) : undefined;
    this.isSparse = this.stubbornSets !== undefined;
    this.renames = presentation.names !== undefined && options.keepsNames !== true;
    this.counters = options.counters?.map((each) => (each.kind === "fired" ? rules.labels.indexOf(each.label) : -1));
    this.clocks.machine.onRecord = (name, value) =>
      options.counters?.forEach((each, i) => {
        if (each.kind === "total" && each.name === name) this.totals[i] += toNumber(value)!;
        else if (each.kind === "records" && each.name === name) this.totals[i]++;
      });
    this.ownDelays = options.fair ? presentation.ownDelays : undefined;
    if (this.ownDelays !== undefined) {
      this.clocks.machine.onFiring = (firing) => {
        const name = this.ownDelays!.endedBy(firing);
        if (name !== undefined) (this.ended ??= []).push(this.clocks.events.intern(name));
      };
    }
  }

  get isApproximate(): boolean {
    return this.zones.hasDoubtful;
  }

  protected isFinal(state: number): boolean {
    return !this.hasRunning(this.states.termOf(state)) && this.enabledSteps(state).length === 0;
  }

  /** A zone bounds the difference of each two of its variables. `oldestFirst` goes through little of a state. */
  protected override sizeOf(state: number): number {
    const { length } = this.zoneOf(state).variables;
    return super.sizeOf(state) / (this.reduced && length === 0 ? 32 : 1) + length ** 2;
  }

  override pending(state: number): readonly number[] {
    const own = this.ownDelays?.pendingIn(this.states.termOf(state)).map((name) => this.clocks.events.intern(name));
    const events = [...new Set(this.running(state).map(({ event }) => event))];
    return [...events.map((event) => this.lasting(event)), ...(own ?? [])];
  }

  /** The number by which an event is known from state to state, whatever numbers the fresh names in it are given. */
  private lasting(event: number): number {
    const { names } = this.presentation;
    const { events } = this.clocks;
    return !this.renames || event < 0 ? event : events.intern(names!.erase(events.termAt(event)));
  }

  private elements(bag = this.clocks.machine.bag): Term[] {
    const all: Term[] = [];
    forEachElement(bag, (element) => all.push(element));
    return all;
  }

  private tidy(names: NonNullable<Presentation["names"]>): void {
    this.clocks.replace(names.collect(this.elements()));
    if (this.renames)
      this.clocks.replace(names.renumber(this.elements(), (element) => multiplicity(this.clocks.machine.bag, element)));
  }

  override isDue(state: number, event: number): boolean {
    return this.zoneOf(state).variables.some(
      (each) => each.running && each.high === 0 && this.lasting(each.event) === event,
    );
  }

  override steps(state: number, index: number): Step[] {
    if (state !== START && this.zones.isDoubtful(this.states.tagOf(state)))
      throw new Inconclusive(UNCONFIRMED, { kind: "work" });
    return super.steps(state, index);
  }

  protected *labels(state: number): Generator<Firing[]> {
    const { machine } = this.clocks;
    const { onFiring } = machine;
    for (const transitions = this.transitions(state, true); ;) {
      machine.onFiring = (firing) => (this.trail = { firing, before: this.trail });
      try {
        if (transitions.next().done) return;
      } finally {
        machine.onFiring = onFiring;
      }
      const firings: Firing[] = [];
      for (let { trail } = this; trail !== undefined; trail = trail.before) firings.push(trail.firing);
      yield firings.reverse();
    }
  }

  private get remembered(): RememberedEvents<Branch> | null {
    if (this.rememberedEvents !== undefined) {
      return this.rememberedEvents?.isFutile ? (this.rememberedEvents = null) : this.rememberedEvents;
    }
    const { rules, presentation } = this;
    const { packed } = this.states;
    if (packed === undefined) return null;
    const hasGauge = this.options.counters?.some(({ kind }) => kind === "gauge");
    const isWanted = mayRememberEvents(rules, presentation) && !hasGauge && !this.reduced;
    return (this.rememberedEvents = isWanted ? new RememberedEvents(rules, this.clocks.machine, packed) : null);
  }

  /** With `firing`, every rule is really applied. */
  protected *transitions(state: number, firing = false): Generator<Transition> {
    // One event stands for all, unless it closes a cycle, around which the others would be put off for ever.
    let enough = this.reduced || this.isSparse;
    const { reduction } = this.options;
    const watchCycles = this.reduced
      ? reduction === "growth" && this.presentation.confluent!.mayLoop
      : reduction !== "ends";
    const remembered = firing ? null : this.remembered;
    try {
      const [moves, needed] = this.reduced ? [this.oldestFirst(state), 1] : this.stubbornFirst(state);
      for (const move of moves) {
        const { choice, event, ending } = move;
        const variable = typeof ending === "string" ? -1 : ending.origin;
        const known = event < 0 ? undefined : remembered?.recall(state, event, variable);
        if (event < 0) enough = false;
        if (known !== undefined) {
          for (let i = 0; i < known.length; i++) {
            const target = remembered!.targetOf(state, known[i]);
            if (watchCycles && target <= state) enough = false;
            yield transitionOf(move, known[i].outcome, target);
          }
        } else {
          const branches = this.branches(state, move);
          for (const branch of event < 0 || !remembered
            ? branches
            : remembered.learn(state, event, variable, branches)) {
            if (watchCycles && branch.target <= state) enough = false;
            yield transitionOf(move, branch, branch.target);
          }
        }
        if (!enough || choice + 1 < needed) continue;
        this.hasSkipped = this.isSparse;
        return;
      }
    } catch (error) {
      if (!(error instanceof InputError) || state === START || this.isRetracing) throw error;
      throw errorInState(
        error,
        () => this.presentation.describe(this.view(state)),
        () => this.traceTo(state),
      );
    }
  }

  private *branches(state: number, { event, ending, begin }: Move): Generator<Branch> {
    const { clocks, counters, zones } = this;
    const { machine } = clocks;
    const { names } = this.presentation;
    const configuration = state === START ? undefined : this.states.termOf(state);
    const source = state === START ? 0 : this.states.tagOf(state);
    const branching = new Branching();
    const reached = (probability: number): Branch => {
      if (names !== undefined) this.tidy(names);
      const target = this.states.intern(
        this.withoutGauges(seal(machine.bag)),
        zones.close(source, ending, clocks.zone),
      );
      if (this.reduced) this.floors[target] ??= Math.min(this.floors[state] ?? 0, clocks.leastStarted);
      const fired = counters?.map((counter, i) => machine.counts[counter] ?? this.totals[i]);
      const cancelled = names ? clocks.cancelled?.map((each) => this.lasting(each)) : clocks.cancelled;
      return { target, probability, event: this.lasting(event), cancelled, ended: this.ended, fired };
    };
    do {
      if (counters !== undefined) {
        machine.counts.fill(0);
        this.totals = counters.map(() => 0);
      }
      this.ended = this.trail = undefined;
      this.presentation.assumptions?.restart();
      const instances = this.using(branching, () => {
        machine.load(configuration);
        clocks.begin(zones.open(source, ending));
        begin();
        const instances = machine.advance();
        clocks.finish();
        // What can be dropped may depend on the inputs, and only here can the state still split.
        if (this.presentation.assumptions && instances.length === 0) names?.collect(this.elements());
        return instances;
      });
      const { probability } = branching;
      if (instances.length === 0) yield reached(probability);
      else for (const share of outcomesOf(machine, instances, this)) yield reached(probability * share);
    } while (branching.next());
  }

  /** The moves of a state, and how many of the first can stand for all. */
  private stubbornFirst(state: number): [readonly Move[], number] {
    const moves = this.moves(state);
    if (this.stubbornSets === undefined || moves.length < FEWEST_TO_SKIP || moves[0].event < 0)
      return [moves, Infinity];
    const elements = this.elements(asBag(this.rules.configuration, this.states.termOf(state)));
    const places = this.stubbornSets(
      elements,
      moves.map(({ event }) => this.clocks.events.termAt(event)),
    );
    if (places === undefined) return [moves, Infinity];
    const ordered = [...places.map((place) => moves[place]), ...moves.filter((_, place) => !places.includes(place))];
    return [ordered.map((move, choice) => ({ ...move, choice })), places.length];
  }

  /** What a gauge reads is what the present transition has added, since no state keeps one. */
  private withoutGauges(configuration: Term): Term {
    this.options.counters?.forEach((counter, i) => {
      if (counter.kind !== "gauge") return;
      const element = counter.elementIn(configuration);
      this.totals[i] = element === undefined ? 0 : toNumber(argumentsOf(element).at(-1)!)!;
      if (element !== undefined) configuration = without(asBag(this.rules.configuration, configuration), element);
    });
    return configuration;
  }

  /** For an error's message. The graph keeps no arcs, so it is explored again: each state was met from an earlier one. */
  private traceTo(goal: number): Step[] {
    const arrivals = new Map<number, Edge>();
    this.isRetracing = true;
    try {
      for (let state = START; !arrivals.has(goal) && state < goal; state++) {
        let index = 0;
        for (const { target } of this.transitionsBeforeFault(state)) {
          if (target > state && !arrivals.has(target)) arrivals.set(target, { state, index });
          index++;
        }
      }
      const edges: Edge[] = [];
      for (let edge = arrivals.get(goal); edge !== undefined; edge = arrivals.get(edge.state)) edges.push(edge);
      return edges.reverse().flatMap(({ state, index }) => super.steps(state, index));
    } finally {
      this.isRetracing = false;
    }
  }

  /** A state that the analysis has not expanded may have a fault of its own. */
  private *transitionsBeforeFault(state: number): Generator<Transition> {
    try {
      yield* this.transitions(state);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }

  using<T>(chance: Chance, compute: () => T): T {
    return this.rules.run.using({ chance, clock: this.clocks.now }, compute);
  }

  save(): Saved {
    const { counts } = this.clocks.machine;
    const [clocks, fired] = [this.clocks.save(), this.counters?.map((counter) => counts[counter])];
    const [ended, trail, totals] = [this.ended?.toSorted(), this.trail, this.totals.slice()];
    const assumed = this.presentation.assumptions?.save();
    const restore = (): void => {
      assumed?.restore();
      clocks.restore();
      this.counters?.forEach((counter, i) => (counts[counter] = fired![i]));
      [this.ended, this.trail, this.totals] = [ended?.slice(), trail, totals.slice()];
    };
    return { key: `${clocks.key} ${fired} ${totals} ${ended} ${assumed?.key}`, restore };
  }

  override pace(state: number): Pace {
    const { timers } = this.options;
    if (this.enabledSteps(state).length === 0) return paceOf(this.running(state), this.zoneOf(state), timers);
    return { kind: "immediate", underWay: timers ? underWayIn(this.running(state), this.zoneOf(state)) : undefined };
  }

  /** As `moves`. Where any delay may end next, the first move is found without going through all the delays. */
  private *oldestFirst(state: number): Generator<Move> {
    const isFree = state !== START && this.rules.steps.length === 0 && this.zoneOf(state).variables.length === 0;
    const event = isFree ? this.oldestEvent(state) : undefined;
    if (event !== undefined) {
      const begin = (): void => this.clocks.machine.tick(this.clocks.events.termAt(event) as Node, true);
      yield { choice: 0, weight: 1, event, ending: "free", begin };
    }
    yield* this.moves(state).slice(event === undefined ? 0 : 1);
  }

  /** It gives up where a look at every element would be quicker. */
  private oldestEvent(state: number): number | undefined {
    const { events } = this.clocks;
    const bag = asBag(this.rules.configuration, this.states.termOf(state));
    const end = Math.min(events.size, this.floors[state] + sizeOfBag(bag));
    for (let event = this.floors[state]; event < end; event++) {
      const delay = events.termAt(event);
      if (isOp(delay, this.rules.running) && multiplicity(bag, delay) > 0) return (this.floors[state] = event);
    }
    return undefined;
  }

  private moves(state: number): Move[] {
    const { clocks, presentation } = this;
    const { machine } = clocks;
    if (state === START) {
      const begin = (): void => {
        if (presentation.readsClock) clocks.zone.time = 0;
        machine.open(this.opening());
      };
      return [{ choice: 0, weight: 1, event: -1, ending: "none", begin }];
    }
    const steps = this.enabledSteps(state);
    if (steps.length > 0)
      return steps.map(({ apply }, choice) => ({ choice, weight: 1, event: -1, ending: "none", begin: apply }));

    const zone = this.zoneOf(state);
    const running = this.running(state);
    const feasible = new Set(this.zones.canEndFirst(this.states.tagOf(state)));
    const urgent = running.filter(({ delay }) => isUrgent(delay));
    const yields = ({ delay, variable }: Pending): boolean =>
      !isUrgent(delay) && urgent.some((each) => !zone.mayOutlast(each.variable, variable));
    const { timing, timers } = this.options;
    const pace = timing === "markov" ? paceOf(running, zone, timers).kind : "open";
    // A constant that is partly over has no time left with probability 0, so it never ties with one that has none.
    const mayEnd = ({ variable }: Pending): boolean =>
      variable === undefined
        ? pace !== "constant"
        : feasible.has(variable) && (pace !== "constant" || isPoint(variable));
    const next = running.filter(mayEnd).filter((each) => !yields(each));
    if (pace === "timer") {
      const races = [next.filter(({ variable }) => variable === undefined), next.filter(({ variable }) => variable)];
      return races.filter((race) => race.length > 0).flatMap((race, choice) => this.race(race, choice));
    }
    // The event that was met first has waited longest.
    if (this.reduced) next.sort((a, b) => a.event - b.event);
    if (this.reduced) this.floors[state] = running.reduce((least, { event }) => Math.min(least, event), Infinity);
    const random = pace === "exponential" || (pace === "constant" && presentation.ties !== "open");
    return random ? this.race(next, 0) : next.map((each, choice) => this.moveOf(each, choice, 1));
  }

  /** One choice among exponentials, by their rates, or among constants that tie. */
  private race(racing: readonly Pending[], choice: number): Move[] {
    const weights = racing.map(({ delay, count }) => count * (lawOf(delay).rate ?? 1));
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    return racing.map((each, i) => this.moveOf(each, choice, weights[i] / total));
  }

  private moveOf({ delay, event, variable }: Pending, choice: number, weight: number): Move {
    return { choice, weight, event, ending: variable ?? "free", begin: () => this.clocks.machine.tick(delay, true) };
  }

  private enabledSteps(state: number): readonly Instance[] {
    if (this.rules.steps.length === 0) return [];
    const { clocks } = this;
    clocks.begin(this.zoneOf(state));
    clocks.machine.load(this.states.termOf(state));
    return this.using(NO_CHANCE, () => clocks.machine.steps());
  }

  private hasRunning(term: Term): boolean {
    const { configuration, running } = this.rules;
    const slot = slotsOf(asBag(configuration, term))[running.slot];
    return (
      totalOf(slot) > 0 && (isOp(termAt(slot, 0), running) || elementsWith(configuration, term, running).length > 0)
    );
  }

  private running(state: number): Pending[] {
    const variables = new Map<number, Remaining[]>();
    for (const each of this.zoneOf(state).variables)
      if (!variables.get(each.event)?.push(each)) variables.set(each.event, [each]);
    const found: Pending[] = [];
    const { configuration, running } = this.rules;
    forEachEntry(slotsOf(asBag(configuration, this.states.termOf(state)))[running.slot], (delay, copies) => {
      if (!isOp(delay, running)) return;
      const event = this.clocks.events.intern(delay);
      for (const { variable, count } of copiesAmong(variables.get(event) ?? [], copies))
        found.push({ delay, event, variable, count });
    });
    return found;
  }

  private zoneOf(state: number): Zone {
    return this.zones.zoneAt(this.states.tagOf(state));
  }
}
