// Compiles matching modulo associativity, commutativity and identity.
import { asBag, drop, multiplicity, open, seal, without } from "../term/bag.js";
import { make } from "../term/build.js";
import { equal, hashOf } from "../term/order.js";
import type { Application, Pattern, Variable } from "../term/pattern.js";
import type { Op } from "../term/signature.js";
import { gainsBound, boundFor, fits, isRefined } from "../term/sorts.js";
import { EMPTY, isLeaf, leafFor, narrow } from "../term/trie.js";
import { subtract } from "./enumerate.js";
import type { Continuation, Matcher } from "./matcher.js";
import type { Pick, Remainder, Scope } from "./scope.js";
import { fixedTop, groundValue, isElement, isGround } from "./shape.js";
import {
  counted,
  isBuildable,
  keyPattern,
  nextPart,
  shareOf,
  shareOutside,
  takesAll,
  type Goal,
  type Part,
} from "./stages.js";
import { type Share, SubBags } from "./sub-bags.js";
import { all, when, type Unit } from "./unit.js";
import { walkWhole } from "../term/walk.js";

export function matchBag(matcher: Matcher, pattern: Application, goal: Goal, scope: Scope, next: Continuation): string {
  const { unit } = matcher;
  const { op, args } = pattern;
  const bag = unit.fresh("bag");
  const least = args.filter((arg) => op.unit === undefined || isElement(arg, op)).length;
  const exact = goal.extension === undefined && args.every((arg) => isElement(arg, op));
  const body = when(
    all(least > 0 ? `${bag}.b ${exact ? "===" : ">="} ${least}` : "true", hasSymbols(unit, bag, op, args)),
    new BagStages(matcher, op, goal, next).proceed(counted(args), { op, bag, picks: [] }, scope),
  );
  const isBag = matcher.hasTop(goal.subject, op);
  if (least > 1) return when(isBag, `const ${bag} = ${goal.subject};\n${body}`);
  const top = args.map((arg) => (isElement(arg, op) ? fixedTop(arg) : undefined)).find(Boolean);
  return when(
    top === undefined ? "true" : `${isBag} || ${matcher.hasTop(goal.subject, top)}`,
    `const ${bag} = ${unit.call(asBag, unit.constant(op), goal.subject)};\n${body}`,
  );
}

/** Finds elements in a bag that may have fewer than two, and binds `rest` to the others. */
export function matchElements(
  matcher: Matcher,
  source: Remainder,
  elements: readonly Pattern[],
  rest: Variable,
  scope: Scope,
  next: Continuation,
): string {
  const goal = { pattern: rest, subject: source.bag, extension: { before: rest, after: rest } };
  return new BagStages(matcher, source.op, goal, next).proceed(counted(elements), source, scope);
}

/** A quick test that the bag has something under each top symbol that the patterns need. */
export function hasSymbols(unit: Unit, bag: string, op: Op, patterns: readonly Pattern[]): string {
  const slots = new Set(patterns.flatMap((each) => (isElement(each, op) ? (fixedTop(each)?.slot ?? []) : [])));
  return all(...[...slots].map((slot) => `${bag}.a[${slot}] !== ${unit.constant(EMPTY)}`));
}

/** An expression for the remainder as a fresh bag that is open for editing. */
export function openRemainder(unit: Unit, { op, bag, picks }: Remainder): string {
  const copy = unit.temporary();
  const drops = picks.map(({ code, count }) => `${unit.call(drop, copy, code, count)}, `);
  return `(${copy} = ${unit.call(open, unit.constant(op), bag)}, ${drops.join("")}${copy})`;
}

export function sizeLeft({ bag, picks }: Remainder): string {
  return `${bag}.b - ${picks.reduce((sum, pick) => sum + pick.count, 0)}`;
}

class BagStages {
  private readonly unit: Unit;

  constructor(
    private readonly matcher: Matcher,
    private readonly op: Op,
    private readonly goal: Goal,
    private readonly next: Continuation,
  ) {
    this.unit = matcher.unit;
  }

  proceed(parts: readonly Part[], left: Remainder, scope: Scope): string {
    if (parts.length === 0) return this.finish(left, scope);
    const [part, others] = nextPart(this.op, parts, scope, this.matcher.order, this.goal.extension);
    const known = this.knownValue(part.pattern, scope);
    if (isElement(part.pattern, this.op)) {
      return known === undefined ? this.seek(part, others, left, scope) : this.lookUp(known, part, others, left, scope);
    }
    if (known !== undefined) return this.subtract(known, part, others, left, scope);
    const outside = this.goal.extension && shareOutside(this.op, left.picks, [part, ...others], this.matcher.order);
    if (outside !== undefined) return this.leaveOutside(outside, parts, left, scope);
    const last = others.length === 0 && part.count === 1 && this.goal.extension === undefined;
    return last ? this.takeRest(part.pattern, left, scope) : this.share(part, others, left, scope);
  }

  private knownValue(pattern: Pattern, scope: Scope): string | undefined {
    if (pattern.kind === "variable") return scope.get(pattern)?.code;
    return isGround(pattern) ? this.unit.constant(groundValue(pattern)) : undefined;
  }

  /** Subtracts the copies of an element that earlier picks have taken. */
  private taken(element: string, pattern: Pattern, stored: boolean, picks: readonly Pick[]): string {
    const top = fixedTop(pattern);
    const rivals = picks.filter((pick) => top === undefined || (fixedTop(pick.pattern) ?? top) === top);
    const terms = rivals.map((pick) => {
      const same = stored && pick.stored ? `${element} === ${pick.code}` : this.unit.call(equal, element, pick.code);
      return ` - (${same} ? ${pick.count} : 0)`;
    });
    return terms.join("");
  }

  private lookUp(value: string, { pattern, count }: Part, others: Part[], left: Remainder, scope: Scope): string {
    const copies = `${this.unit.call(multiplicity, left.bag, value)}${this.taken(value, pattern, false, left.picks)}`;
    const picks = [...left.picks, { pattern, code: value, count, copies, stored: false }];
    return when(`${copies} >= ${count}`, this.proceed(others, { ...left, picks }, scope));
  }

  private seek({ pattern, count }: Part, others: Part[], left: Remainder, scope: Scope): string {
    const { unit } = this;
    const [trie, walk, leaf, index, element, hash] = ["trie", "walk", "leaf", "i", "e", "h"].map((s) => unit.fresh(s));
    const top = fixedTop(pattern);
    const known = top === undefined ? undefined : keyPattern(pattern as Application, scope);
    const key = this.matcher.indexes ? known : undefined;
    const unique =
      known === undefined ? top !== undefined && isAttributeSet(this.op) : top!.attributes.role === "object";
    this.matcher.branches ||= !unique;
    const taken = this.taken(element, pattern, true, left.picks);
    const copies = `${leaf}[${index} + 2]${taken}`;
    const picks = [...left.picks, { pattern, code: element, count, copies, stored: true }];
    const unreduced = this.goal.unreduced === "lazy" ? "lazy" : undefined;
    const body = this.matcher.match([{ pattern, subject: element, unreduced }], scope, (inner) =>
      this.proceed(others, { ...left, picks }, inner),
    );
    const more = `${walk} !== null && (${index} = 0, ${leaf} = ${walk}.next()) !== null`;
    const { walk: walker } = this.matcher.order;
    // A leaf is an array, and a branch has no length. So many of one attribute that they make a branch are rare.
    const head =
      top !== undefined && isAttributeSet(this.op)
        ? `const ${leaf} = ${trie}.length >= 0 ? ${trie} : ${unit.call(walkWhole, trie, unit.constant(walker))};
for (let ${index} = 0; ${index} < ${leaf}.length; ${index} += 3)`
        : `const ${walk} = ${trie}.length >= 0 ? null : ${unit.call(walker, trie)};
for (let ${leaf} = ${walk} === null ? ${trie} : ${unit.constant(EMPTY)}, ${index} = 0; ${index} < ${leaf}.length || ${more}; ${index} += 3)`;
    const loops = `${head} {
${key === undefined ? "" : `if (${leaf}[${index}] !== ${hash}) continue;\n`}const ${element} = ${leaf}[${index} + 1];
${when(count === 1 && taken === "" ? "true" : `${copies} >= ${count}`, body)}
}`;
    if (top === undefined) {
      const slot = unit.fresh("slot");
      const slots = `let ${slot} = 0; ${slot} < ${this.op.slotCount}; ${slot}++`;
      return `for (${slots}) {\nconst ${trie} = ${left.bag}.a[${slot}];\nif (${trie} === ${unit.constant(EMPTY)}) continue;\n${loops}\n}`;
    }
    const group = `${left.bag}.a[${top.slot}]`;
    if (key === undefined) return `const ${trie} = ${group};\n${loops}`;
    const keyHash = unit.call(hashOf, this.build(key, scope));
    const whole = isBuildable(pattern, scope) ? unit.call(leafFor, trie, hash, this.build(pattern, scope)) : undefined;
    const closer = whole === undefined ? "" : `if (!${unit.call(isLeaf, trie)}) ${trie} = ${whole};\n`;
    return `const ${hash} = ${keyHash};\nlet ${trie} = ${unit.call(narrow, group, hash)};\n${closer}${loops}`;
  }

  private build(pattern: Pattern, scope: Scope): string {
    const known = this.knownValue(pattern, scope) ?? scope.instance(pattern);
    if (known !== undefined) return known;
    const { op, args } = pattern as Application;
    return this.unit.call(make, this.unit.constant(op), `[${args.map((arg) => this.build(arg, scope)).join(", ")}]`);
  }

  private subtract(value: string, { count }: Part, others: Part[], left: Remainder, scope: Scope): string {
    const bag = this.unit.fresh("bag");
    const rest = this.proceed(others, { op: this.op, bag, picks: [] }, scope);
    const difference = this.unit.call(subtract, openRemainder(this.unit, left), value, count);
    return `const ${bag} = ${difference};\n${when(`${bag} !== undefined`, rest)}`;
  }

  /** An expression for the remainder as a term, built on first use, and the declaration that it needs. */
  private lazily(left: Remainder): { code: string; declaration: string } {
    const name = this.unit.fresh("rest");
    const { unit } = this;
    const { bag, picks } = left;
    const isOne = picks.length === 1 && picks[0].count === 1;
    const rest = isOne ? unit.call(without, bag, picks[0].code) : unit.call(seal, openRemainder(unit, left));
    const code = `(${name} ??= ${rest})`;
    return { code, declaration: `let ${name};\n` };
  }

  private takeRest(pattern: Pattern, left: Remainder, scope: Scope): string {
    const { unit, op } = this;
    const { unreduced } = this.goal;
    const { code, declaration } = this.lazily(left);
    const some = `${sizeLeft(left)} > 0`;
    const unitVaries = op.unit !== undefined && isRefined(op.unit, op.signature);
    if (
      pattern.kind !== "variable" ||
      unitVaries ||
      !(pattern.sort.isKind || boundFor(op, pattern.sort) !== undefined)
    ) {
      const subject = unit.fresh("x");
      const inner = this.matcher.match([{ pattern, subject, unreduced }], scope, this.next);
      return when(op.unit === undefined ? some : "true", `${declaration}const ${subject} = ${code};\n${inner}`);
    }
    // What is left of a bag whose elements have the sort has it too, so it need not be built to be tested.
    const { sort } = pattern;
    const mayBeEmpty = op.unit !== undefined && fits(op.unit, sort, op.signature);
    const exact = unit.call(fits, code, unit.constant(sort), "run");
    const bounded = `${unit.constant(sort.below)}[${left.bag}.sort] === 1`;
    const gains = unit.call(gainsBound, left.bag, unit.constant(boundFor(op, sort)), "run");
    const inherited = `${bounded} || ${mayBeEmpty ? `${sizeLeft(left)} === 0 || ` : ""}${gains}`;
    const test = all(mayBeEmpty ? "true" : some, sort.isKind ? "true" : `(${inherited} || ${exact})`);
    return declaration + when(test, this.next(scope.bind(pattern, { code, remainder: left, unreduced })));
  }

  private share(part: Part, others: Part[], left: Remainder, scope: Scope): string {
    const { pattern } = part;
    const { unit, op, goal } = this;
    const [subject, bag, ways] = [unit.fresh("x"), unit.fresh("bag"), unit.fresh("ways")];
    const share = shareOf(op, part, others, goal.extension !== undefined, this.matcher.order);
    const greedy = takesAll(pattern, goal.extension) && others.length === 0;
    this.matcher.branches ||= !greedy;
    const body = this.matcher.match([{ pattern, subject, unreduced: goal.unreduced }], scope, (inner) => {
      return this.proceed(others, { op, bag, picks: [] }, inner) + (greedy ? "\nbreak;" : "");
    });
    const whole = left.picks.length === 0 ? left.bag : openRemainder(unit, left);
    const start = `const ${ways} = new ${unit.constant(SubBags)}(${whole}, ${unit.constant(share)}, run)`;
    const taken = `const ${subject} = ${ways}.part, ${bag} = ${ways}.rest;`;
    return `for (${start}; ${ways}.next(); ) {\n${this.matcher.tick}\n${taken}\n${body}\n}`;
  }

  private leaveOutside(share: Share, parts: readonly Part[], left: Remainder, scope: Scope): string {
    const { unit, op, goal, matcher } = this;
    const [outside, bag, ways] = [unit.fresh("bag"), unit.fresh("bag"), unit.fresh("ways")];
    const remainder = { op, bag: outside, picks: [] };
    const { code, declaration } = this.lazily(remainder);
    const inner = new BagStages(matcher, op, { ...goal, extension: undefined }, this.next);
    matcher.branches = true;
    const body = inner.proceed(parts, { op, bag, picks: [] }, scope.bind(goal.extension!.before, { code, remainder }));
    const start = `const ${ways} = new ${unit.constant(SubBags)}(${openRemainder(unit, left)}, ${unit.constant(share)}, run)`;
    const taken = `const ${outside} = ${ways}.part, ${bag} = ${ways}.rest;`;
    return `for (${start}; ${ways}.next(); ) {\n${matcher.tick}\n${taken}\n${declaration}${body}\n}`;
  }

  private finish(left: Remainder, scope: Scope): string {
    const { extension } = this.goal;
    if (extension === undefined) return when(`${sizeLeft(left)} === 0`, this.next(scope));
    const { code, declaration } = this.lazily(left);
    return declaration + this.next(scope.bind(extension.before, { code, remainder: left }));
  }
}

/** An object has each attribute once. */
export function isAttributeSet(op: Op): boolean {
  return op.signature.objectOps.some(({ declarations }) => declarations[0].domain[2]?.kind === op.kind);
}
