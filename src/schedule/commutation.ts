// Proves, from their text, which instant rules commute.
//
// By definition each instance that applies is equally likely to go next, which is a race of exponential clocks. So
// groups of statements that neither share elements nor feed each other may go one after another, and a rule may go
// early if it takes nothing that another needs and feeds no conflict. Neither changes an outcome or its probability.
import { fixedTop, isPlain, partsOf, patternKey } from "../match/shape.js";
import type { Run } from "../rewrite/run.js";
import { variable, type Pattern } from "../term/pattern.js";
import type { Op } from "../term/signature.js";
import { commuteOn, updateOf } from "./accumulators.js";
import { clash, determines, exclude, without, type Place, type Reaction } from "./reaction.js";

/** Statements whose order among themselves may matter. */
export interface Cluster {
  /**
   * Which instances must be weighed against one another:
   * - `element`: those of rules that take just one element, the same one;
   * - `overlap`: those that are linked by their elements, as the cluster makes no new instance for itself;
   * - `key`: those whose elements have the same first argument, which each of the cluster's statements hands on;
   * - `all`.
   */
  readonly scope: "element" | "overlap" | "key" | "all";
  /** The top symbols of elements that link nothing: they are only read, or their updates commute. */
  readonly shared: ReadonlySet<Op>;
}

export interface Disciplines {
  /** An equation, or a rule that goes in order: it goes before any other rule. */
  hasPriority(reaction: Reaction): boolean;
  /** It is tried against the whole configuration, and not when an element arrives. */
  isScanned(reaction: Reaction): boolean;
  areConfluent(one: Reaction, other: Reaction): boolean;
}

/** What two statements that can meet on an element need, from least to most. */
enum Need {
  Nothing,
  /** Whether a statement with priority applies is known once the agenda is empty; or one element has a choice. */
  Wait,
  AllOrders,
}

const consumes = ({ reaction: { elements, products }, index }: Place): boolean =>
  without(elements, products).map(patternKey).includes(patternKey(elements[index]));

const placesIn = (reaction: Reaction): Place[] => reaction.elements.map((_, index) => ({ reaction, index }));
const patternAt = ({ reaction, index }: Place): Pattern => reaction.elements[index];

export class Commutation {
  private readonly made = new Map<Reaction, Pattern[]>();

  constructor(
    private readonly run: Run,
    private readonly op: Op,
    private readonly disciplines: Disciplines,
  ) {}

  /**
   * The top symbols of the messages that only an event, a step or the first state brings, or a statement that needs such
   * a message. While there is none of them, the statements that need one are out of the way for the rest of the instant.
   */
  external(statements: readonly Reaction[], delays: readonly (Op | undefined)[]): Set<Op> {
    const consumed = statements.flatMap(placesIn).filter(consumes);
    const tops = new Set(consumed.flatMap((place) => fixedTop(patternAt(place)) ?? []));
    // What is put back, changed or not, is there to stay.
    for (const { elements, products } of statements)
      for (const top of products.map(fixedTop)) if (elements.some((each) => fixedTop(each) === top)) tops.delete(top!);
    const found = new Set<Op>();
    for (let size = -1; size < found.size;) {
      size = found.size;
      const made = independentOf(found, statements).flatMap((each) => this.madeBy(each));
      for (const top of tops) {
        if (
          !delays.includes(top) &&
          made.every((each) => clash(each, { kind: "application", op: top, args: anyArguments(top) }))
        )
          found.add(top);
      }
    }
    return found;
  }

  /** The cluster of each statement that has one. The others may be applied as soon as they match. */
  clusters(statements: readonly Reaction[]): Map<Reaction, Cluster> {
    const groups = new Map(statements.map((each) => [each, { members: [each], need: Need.Nothing }]));
    const join = (one: Reaction, other: Reaction, need: Need): void => {
      const [ours, theirs] = [groups.get(one)!, groups.get(other)!];
      ours.need = Math.max(ours.need, theirs.need, need);
      if (ours !== theirs) for (const each of theirs.members) groups.set(each, ours).get(one)!.members.push(each);
    };
    const made = statements.flatMap((each) => this.madeBy(each));
    const isMade = (pattern: Pattern): boolean => made.some((each) => !clash(each, pattern));
    statements.forEach((one, i) => {
      if (this.disciplines.isScanned(one)) join(one, one, Need.AllOrders);
      for (const other of statements.slice(i)) {
        const need = this.needOf(one, other, isMade);
        if (need !== undefined) join(one, other, need);
      }
    });
    for (let grown = true; grown;) {
      grown = false;
      for (const [fed, { need }] of groups) {
        for (const feeder of need === Need.AllOrders ? statements : []) {
          if (groups.get(feeder) === groups.get(fed) || !takesAny(fed, this.madeBy(feeder))) continue;
          join(fed, feeder, need);
          grown = true;
        }
      }
    }
    const clusters = new Map<Reaction, Cluster>();
    for (const { members, need } of new Set(groups.values())) {
      if (need === Need.Nothing) continue;
      const cluster: Cluster = need === Need.Wait ? { scope: "element", shared: new Set() } : this.describe(members);
      for (const each of members) clusters.set(each, cluster);
    }
    return clusters;
  }

  /** Undefined if neither can take an element from the other. */
  private needOf(one: Reaction, other: Reaction, isMade: (pattern: Pattern) => boolean): Need | undefined {
    if (one.rest !== undefined || other.rest !== undefined) return Need.AllOrders;
    const { hasPriority, areConfluent } = this.disciplines;
    const needs: Need[] = [];
    for (const ours of placesIn(one)) {
      for (const theirs of placesIn(other)) {
        if ((!consumes(ours) && !consumes(theirs)) || exclude(ours, theirs, this.run.program.draws)) continue;
        if (one === other && patternKey(patternAt(ours)) === patternKey(patternAt(theirs)) && determines(ours))
          continue;
        const first = [ours, theirs].filter(({ reaction }) => hasPriority(reaction));
        const mayComeLater = ({ reaction, index }: Place): boolean =>
          reaction.elements.some((each, i) => i !== index && isMade(each));
        if (areConfluent(one, other)) needs.push(first.length === 1 ? Need.Wait : Need.Nothing);
        else if (first.length > 0) needs.push(first.some(mayComeLater) ? Need.AllOrders : Need.Wait);
        else needs.push(one.elements.length + other.elements.length === 2 ? Need.Wait : Need.AllOrders);
      }
    }
    return needs.length === 0 ? undefined : Math.max(...needs);
  }

  private describe(members: readonly Reaction[]): Cluster {
    const places = members.flatMap(placesIn);
    const commute = (one: Place, other: Place): boolean =>
      clash(patternAt(one), patternAt(other)) ||
      (!consumes(one) && !consumes(other)) ||
      commuteOn(this.run, one, other);
    const shared = new Set(places.flatMap((place) => fixedTop(patternAt(place)) ?? []));
    for (const one of places) {
      if (!places.every((other) => commute(one, other))) shared.delete(fixedTop(patternAt(one))!);
    }
    const fedBy = (reaction: Reaction): Pattern[] => {
      const updated = placesIn(reaction).filter((place) => consumes(place) && shared.has(fixedTop(patternAt(place))!));
      const versions = updated.flatMap((place) => updateOf(this.run, place)?.version ?? []);
      const fresh = without(reaction.products, [...reaction.elements, ...versions]);
      return fresh.flatMap((each) => this.results(each)).filter((each) => members.some((fed) => takesAny(fed, [each])));
    };
    if (members.every((each) => fedBy(each).length === 0)) return { scope: "overlap", shared };
    const isKeyed = (reaction: Reaction): boolean => {
      const keys = [...reaction.elements, ...fedBy(reaction)].map((each) =>
        each.kind === "application" && isPlain(each.op) && each.args.length > 0 ? patternKey(each.args[0]) : undefined,
      );
      return keys.every((key) => key !== undefined && key === keys[0]);
    };
    return { scope: members.every(isKeyed) ? "key" : "all", shared };
  }

  private madeBy(reaction: Reaction): Pattern[] {
    if (!this.made.has(reaction)) {
      const fresh = without(reaction.products, reaction.elements);
      this.made.set(
        reaction,
        fresh.flatMap((each) => this.results(each)),
      );
    }
    return this.made.get(reaction)!;
  }

  /** Patterns that cover the elements to which a part of a right side can reduce. */
  private results(product: Pattern, seen = new Set<Op>()): Pattern[] {
    const { program } = this.run;
    const isInner = seen.size > 0;
    // An equation's variables are not the rule's, whatever their names.
    const cover = (pattern: Pattern): Pattern => {
      if (pattern.kind === "variable") return isInner ? variable(" any", pattern.sort) : pattern;
      if (pattern.kind === "literal") return program.reducesLiterals ? variable(" any", this.op.kind.top) : pattern;
      const { op, args } = pattern;
      return program.isConstructor(op) ? { ...pattern, args: args.map(cover) } : variable(" any", op.kind.top);
    };
    return partsOf(this.op, product).flatMap((part): Pattern[] => {
      if (part.kind !== "application" || program.isConstructor(part.op)) return [cover(part)];
      const { op, args } = part;
      if (op.attributes.special === "if") return args.slice(1).flatMap((arg) => this.results(arg, new Set(seen)));
      if (program.isBuiltin(op) || !isPlain(op)) return [cover(part)];
      const rights = seen.has(op) ? [] : program.equations.of(op).map(({ right }) => right);
      const inner = isInner ? seen.add(op) : new Set([op]);
      return [{ ...part, args: args.map(cover) }, ...rights.flatMap((right) => this.results(right, inner))];
    });
  }
}

const anyArguments = (op: Op): Pattern[] => op.declarations[0].domain.map(({ kind }) => variable(" any", kind.top));

const takesAny = ({ elements, rest }: Reaction, made: readonly Pattern[]): boolean =>
  made.some((each) => rest !== undefined || elements.some((element) => !clash(each, element)));

/** The statements that need no element with one of these top symbols. */
export const independentOf = (tops: ReadonlySet<Op>, statements: readonly Reaction[]): Reaction[] =>
  statements.filter(({ elements }) => !elements.some((each) => tops.has(fixedTop(each)!)));
