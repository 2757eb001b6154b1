// The whole graph of a system, with its states sorted by how they look to each agent: a Kripke structure for S5.
import { Inconclusive } from "../../diagnostic/errors.js";
import { BreadthFirst } from "../../explore/search.js";
import type { Link, Partition, StateDescription, StateView, Step, Worlds } from "../../property/query.js";
import { TermTable } from "../../term/table.js";
import type { Term } from "../../term/term.js";
import { type Control, memoryIsShort, outOfMemory } from "../progress.js";
import { type Coverage, Reach } from "../search/reach.js";
import { START, type StateGraph, type TransitionSystem, type Views } from "../transition-system.js";
import { type Classes, Labels, join, meet, unreachable } from "./partition.js";
import { RecordedGraph } from "./recorded-graph.js";

const BYTES_FOR_A_STATE = 12;
const MOST_IN_A_PASS = 16;

const TOO_MANY_PAUSES =
  "infers and common need exactly the reachable states, but this model pauses delays with bounded ranges in more ways " +
  "than can be followed; make those durations constant or unbounded";

/** A state of the graph. Its term is fetched only if it is read, which an `infers` inside another does not do. */
class World implements StateView {
  readonly time = NaN;
  readonly steps = NaN;
  private fetched: StateView | undefined = undefined;

  constructor(
    readonly worlds: KnowledgeGraph,
    readonly number: number,
  ) {}

  private get plain(): StateView {
    return (this.fetched ??= this.worlds.plainView(this.number));
  }

  get term(): Term {
    return this.plain.term;
  }

  get final(): boolean {
    return this.plain.final;
  }

  get stuck(): boolean {
    return this.plain.stuck;
  }

  fired(): number {
    return NaN;
  }
}

class Sorted implements Partition {
  readonly count: number;
  /** For the states of another graph of the system: the classes by the views of `agents`. */
  private byViews: Map<string, number> | undefined;

  /** States that look the same to all the `agents` are in one class. */
  constructor(
    private readonly graph: KnowledgeGraph,
    readonly classes: Classes,
    private readonly agents: readonly Term[],
  ) {
    this.count = classes.count;
  }

  classOf(state: StateView): number {
    if (state instanceof World) return this.classes.of[state.number];
    const { graph, classes, agents } = this;
    if (this.byViews === undefined) {
      const alike = graph.alikeToAll(agents).classes;
      const firsts = Array.from({ length: alike.count }, (_, number) => alike.first(number));
      this.byViews = new Map(firsts.map((first) => [graph.viewsOf(agents, graph.view(first)), classes.of[first]]));
    }
    const number = this.byViews.get(graph.viewsOf(agents, state));
    if (number === undefined) throw unreachable();
    return number;
  }

  find(number: number, fits: (state: StateView) => boolean): StateView | undefined {
    const { classes, graph } = this;
    for (let state = classes.first(number); state >= 0; state = classes.next(state)) {
      const view = graph.view(state);
      if (fits(view)) return view;
    }
    return undefined;
  }
}

export class KnowledgeGraph extends RecordedGraph implements Worlds {
  searched: Reach | undefined;
  private readonly views: Views;
  private readonly agents = new TermTable();
  private expected: readonly Term[] = [];
  /** By agent: the number of its view in each state, until those are sorted. */
  private readonly numbered: Labels[] = [];
  private readonly ofAgents: Sorted[] = [];
  private readonly ofGroups = new Map<string, Sorted>();
  /** A group that is written out is one array in every state. */
  private readonly lately = {
    meet: new WeakMap<readonly Term[], Sorted>(),
    join: new WeakMap<readonly Term[], Sorted>(),
  };

  constructor(
    private readonly system: TransitionSystem,
    inner: StateGraph,
    records: boolean,
  ) {
    super(inner, records);
    this.views = system.views!();
  }

  /** Call it before anything else. It throws `Inconclusive` if the graph cannot be finished. */
  async finish(maxStates: number, control: Control<Coverage>): Promise<void> {
    const goal = { ...control, maxStates, maxDepth: Infinity, wanted: () => 1, accepts: () => false, report() {} };
    const reach = new Reach(this, goal);
    const stop = await reach.explore();
    if (stop?.kind === "interrupted") throw stop;
    if (stop !== undefined) {
      const message = `infers and common need all the reachable states, but ${stop.message}`;
      throw new Inconclusive(message, { kind: stop.kind, cause: stop.cause });
    }
    if (this.inner.isApproximate) throw new Inconclusive(TOO_MANY_PAUSES, { kind: "unsupported" });
    this.searched = reach;
  }

  override view(state: number): StateView {
    return new World(this, state);
  }

  plainView(state: number): StateView {
    return this.inner.view(state);
  }

  viewsOf(agents: readonly Term[], state: StateView): string {
    return agents.map((agent) => this.views.classOf(this.views.numberOf(agent, state))).join();
  }

  alikeToAll(agents: readonly Term[]): Sorted {
    if (agents.length === 1) return this.ofAgent(agents[0]);
    return this.ofGroup("meet", agents, agents, (parts) =>
      parts.length === 0 ? new Labels(this.size).sorted() : parts.reduce(meet),
    );
  }

  joinedBy(agents: readonly Term[]): Sorted {
    return agents.length === 1 ? this.ofAgent(agents[0]) : this.ofGroup("join", agents, agents.slice(0, 1), join);
  }

  /** The search goes from a state to its class for each agent, and from a class to its states. */
  chain(agents: readonly Term[], from: StateView, fits: (state: StateView) => boolean): Link[] | undefined {
    const { size } = this;
    const partitions = agents.map((agent) => this.ofAgent(agent, agents));
    const classesOf = (state: StateView): { target: number }[] =>
      partitions.map((each, i) => ({ target: size + each.classOf(state) * agents.length + i }));
    function* statesOf(node: number): Generator<{ target: number }> {
      const { classes } = partitions[(node - size) % agents.length];
      const first = classes.first(Math.floor((node - size) / agents.length));
      for (let target = first; target >= 0; target = classes.next(target)) yield { target };
    }
    const search = new BreadthFirst({
      successors: (node) => (node >= size ? statesOf(node) : classesOf(node === START ? from : this.view(node))),
    });
    do {
      while (search.follow()) {
        const { target, isNew } = search;
        if (!isNew || target >= size || !fits(this.view(target))) continue;
        const nodes = [...search.pathTo(target).map(({ state }) => state), target].slice(1);
        return nodes.flatMap((node, i) =>
          node < size ? { agent: agents[(nodes[i - 1] - size) % agents.length], state: this.view(node) } : [],
        );
      }
    } while (search.advance());
    return undefined;
  }

  traceTo(state: StateView): Step[] {
    return this.searched!.traceTo((state as World).number);
  }

  describe(state: StateView): StateDescription {
    return this.system.describe(state);
  }

  expect(agents: readonly Term[]): void {
    this.expected = agents;
  }

  private ofAgent(agent: Term, others: readonly Term[] = []): Sorted {
    const number = this.agents.intern(agent);
    if (this.numbered[number] === undefined) this.numberViews([agent, ...others, ...this.expected]);
    return (this.ofAgents[number] ??= new Sorted(
      this,
      this.numbered[number].sorted((view) => this.views.classOf(view)),
      [agent],
    ));
  }

  /** Fetching a state costs more than reading a view in it, so one pass serves several of the agents. */
  private numberViews(wanted: readonly Term[]): void {
    const { views, size } = this;
    const open = new Set(wanted.map((agent) => this.agents.intern(agent)).filter((each) => !this.numbered[each]));
    const agents = [...open].slice(0, MOST_IN_A_PASS).map((each) => this.agents.termAt(each));
    if (memoryIsShort(BYTES_FOR_A_STATE * size * agents.length)) throw outOfMemory();
    const columns = agents.map(() => new Labels(size));
    for (let state = 0; state < size; state++) {
      const view = this.plainView(state);
      for (let i = 0; i < agents.length; i++) columns[i].set(state, views.numberOf(agents[i], view));
    }
    agents.forEach((agent, i) => (this.numbered[this.agents.intern(agent)] = columns[i]));
  }

  private ofGroup(
    way: "meet" | "join",
    agents: readonly Term[],
    telling: readonly Term[],
    combine: (parts: Classes[]) => Classes,
  ): Sorted {
    let sorted = this.lately[way].get(agents);
    if (sorted !== undefined) return sorted;
    const key = way + agents.map((agent) => this.agents.intern(agent)).sort((a, b) => a - b);
    sorted = this.ofGroups.get(key);
    if (sorted !== undefined) return sorted;
    if (memoryIsShort(BYTES_FOR_A_STATE * this.size)) throw outOfMemory();
    sorted = new Sorted(this, combine(agents.map((agent) => this.ofAgent(agent, agents).classes)), telling);
    this.ofGroups.set(key, sorted);
    this.lately[way].set(agents, sorted);
    return sorted;
  }
}
