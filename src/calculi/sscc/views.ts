// What a space sees of a state: its store, up to logical equivalence, its cells and its mailboxes, and those of the
// spaces that it `sees`.
import type { Views } from "../../analysis/transition-system.js";
import { Inconclusive, InputError } from "../../diagnostic/errors.js";
import type { Properties } from "../../property/properties.js";
import type { StateView } from "../../property/query.js";
import { Equivalences } from "../../solver/index.js";
import { excerpt } from "../../syntax/expression.js";
import { make } from "../../term/build.js";
import { TermMap, TermTable } from "../../term/table.js";
import type { Term } from "../../term/term.js";
import type { Calculus } from "./calculus.js";
import type { Locals } from "./locals.js";
import type { Space } from "./space.js";

/** A view is compared under every order of its local variables. */
const MOST_LOCALS = 6;
const VIEWS_BETWEEN_POLLS = 4096;

/** For each space that has a `sees`: its own path, and then the others in its view. */
export function seenBy({ model, symbols }: Calculus, properties: Properties): TermMap<Term[]> {
  const seen = new TermMap<Term[]>();
  const open: [Space, Term][] = [[model.root, symbols.root.constant!]];
  for (const [space, path] of open) {
    const others = space.sees?.flatMap(({ expression, scope }) => {
      const fixed = (): readonly Term[] => {
        const { constant } = properties.group(expression, scope);
        if (constant !== undefined) return constant;
        const message = `sees takes fixed paths, but ${excerpt(expression.span)} can change`;
        throw new InputError(message, expression.span, "List the spaces, or write sees in a for block.");
      };
      return model.definitions.check(expression, fixed) ?? [];
    });
    if (others !== undefined) seen.set(path, [path, ...others]);
    for (const child of space.children.values()) open.push([child, make(symbols.inside, [child.name!, path])]);
  }
  return seen;
}

function ordersOf<T>(items: readonly T[]): T[][] {
  if (items.length === 0) return [[]];
  return items.flatMap((first, i) => ordersOf(items.toSpliced(i, 1)).map((rest) => [first, ...rest]));
}

/** The numbers of a space's store and of its memory. */
type Content = readonly [store: number, memory: number];

export class SpaceViews implements Views {
  private readonly stores: Equivalences;
  private readonly memories = new TermTable();
  /** By the object of a space. */
  private readonly objects = new TermMap<number>();
  private readonly contents: Content[] = [];
  /** Each view is the contents of its spaces. */
  private readonly views: number[][] = [];
  private readonly numbers = new Map<string | number, number>();
  private readonly classes: number[] = [];
  private readonly classesByKey = new Map<string, number>();
  private readonly contentsByKey = new Map<string, number>();
  private asked = 0;

  constructor(
    private readonly calculus: Calculus,
    private readonly seen: TermMap<Term[]>,
    private readonly locals: Locals | undefined,
  ) {
    const { solver, poll } = calculus.rules.host;
    this.stores = new Equivalences(solver, poll);
  }

  numberOf(agent: Term, { term }: StateView): number {
    if (++this.asked % VIEWS_BETWEEN_POLLS === 0) this.calculus.rules.host.poll();
    const paths = this.seen.size === 0 ? undefined : this.seen.get(agent);
    const key = paths?.map((path) => this.contentAt(term, path)).join() ?? this.contentAt(term, agent);
    let number = this.numbers.get(key);
    if (number === undefined) this.numbers.set(key, (number = this.views.push(String(key).split(",").map(Number)) - 1));
    return number;
  }

  classOf(view: number): number {
    if (this.classes[view] !== undefined) return this.classes[view];
    const contents = this.views[view].map((content) => this.contents[content]);
    const memories = contents.map(([, memory]) => memory);
    const keys = this.spellingsOf(contents.map(([store]) => store)).map(
      (stores) => `${stores.map((store) => this.stores.classOf(store))} ${memories}`,
    );
    const number = keys.map((key) => this.classesByKey.get(key)).find((each) => each !== undefined) ?? view;
    for (const key of keys) this.classesByKey.set(key, number);
    return (this.classes[view] = number);
  }

  /** The numbers of local variables depend on the rest of the state, so a view must not give them away. */
  private spellingsOf(numbers: number[]): number[][] {
    const { locals } = this;
    const stores = numbers.map((number) => this.stores.storeAt(number));
    const variables = locals?.numbersIn(stores) ?? [];
    if (variables.length === 0) return [numbers];
    if (variables.length > MOST_LOCALS) {
      const many = `a space sees ${variables.length} local variables at once`;
      throw new Inconclusive(`${many}, and views with more than ${MOST_LOCALS} cannot be compared; use var for some`);
    }
    return ordersOf(variables).map((order) =>
      stores.map((store) => this.stores.numberOf(locals!.anonymous(store, order))),
    );
  }

  /** A space that does not exist looks like an empty one. */
  private contentAt(state: Term, path: Term): number {
    const { states, memories } = this.calculus;
    const [agent] = states.agents(state, path);
    const known = this.objects.get(agent ?? false);
    if (known !== undefined) return known;
    const content: Content = [
      this.stores.numberOf(states.storeOf(agent)),
      memories ? this.memories.intern(memories.of(agent)) : 0,
    ];
    const key = content.join();
    if (!this.contentsByKey.has(key)) this.contentsByKey.set(key, this.contents.push(content) - 1);
    this.objects.set(agent ?? false, this.contentsByKey.get(key)!);
    return this.contentsByKey.get(key)!;
  }
}
