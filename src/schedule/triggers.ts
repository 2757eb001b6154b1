// Compiles reactions for a `Soup`: for each top symbol, one function that tries an active element in every place
// where it can stand.
import { hasSymbols, matchElements } from "../match/bag.js";
import { argumentCode, WRITTEN_ORDER } from "../match/matcher.js";
import { Scope, type Pick } from "../match/scope.js";
import { fixedTop, isPlain, patternKey } from "../match/shape.js";
import { all, when } from "../match/unit.js";
import { asBag, forEachElement, multiplicity } from "../term/bag.js";
import { equal } from "../term/order.js";
import { variable, type Pattern } from "../term/pattern.js";
import type { Op } from "../term/signature.js";
import type { Term } from "../term/term.js";
import { Emitter } from "../compile/emitter.js";
import { netChange } from "../compile/expression.js";
import type { Run } from "../rewrite/run.js";
import { exclude, updatesBlindly, type Reaction } from "./reaction.js";
import type { Soup } from "./soup.js";
import { PerOp } from "../theory/statement-index.js";

/** Applies a statement in which the element takes part, and says whether there was one. */
export type Trigger = (soup: Soup, element: Term) => boolean;
export type Triggers = (element: Term) => Trigger;

/** What a match leads to. A rule that may have rivals makes an offer; one woken by a partner hands over to its subject. */
type Action = "apply" | "offer" | "contest" | "wake";

function byTopSymbol(op: Op, compile: (top: Op | undefined) => Trigger): Triggers {
  const byTop = new PerOp(op.signature, compile);
  let onLiterals: Trigger | undefined;
  return (element) =>
    typeof element === "object" && element.op.id >= 0 ? byTop.get(element.op) : (onLiterals ??= compile(undefined));
}

export function triggersFor(run: Run, op: Op, reactions: readonly Reaction[]): Triggers {
  return byTopSymbol(op, (top) => new ReactionEmitter(run, op, reactions).trigger(top));
}

/** For an element that is stored: offers, with its `stakes`, each match of a rule in which the element takes part. */
export function contestsFor(run: Run, op: Op, rules: readonly Reaction[]): Triggers {
  return byTopSymbol(op, (top) => new ReactionEmitter(run, op, rules).contest(top));
}

/** Tries reactions against the whole soup. An equation applies at once, and returns true; a rule makes its offers. */
export function compileScan(run: Run, op: Op, reactions: readonly Reaction[]): (soup: Soup) => boolean {
  return new ReactionEmitter(run, op, reactions).scan();
}

function dropAll(soup: Soup, term: Term): void {
  forEachElement(asBag(soup.bag.op, term), (element, count) => soup.drop(element, count));
}

class ReactionEmitter {
  private readonly emitter: Emitter;
  /** Each attempt is a function of its own, small enough for the JavaScript engine to inline what it calls. */
  private attempts = "";

  constructor(
    private readonly run: Run,
    private readonly op: Op,
    private readonly reactions: readonly Reaction[],
  ) {
    this.emitter = new Emitter(run.target, WRITTEN_ORDER);
  }

  private placesFor(top: Op | undefined): { reaction: Reaction; index: number }[] {
    return this.reactions.flatMap((reaction) => {
      const keys = reaction.elements.map(patternKey);
      return reaction.elements.flatMap((element, index) =>
        (fixedTop(element) ?? top) === top && keys.indexOf(keys[index]) === index ? [{ reaction, index }] : [],
      );
    });
  }

  contest(top: Op | undefined): Trigger {
    const attempts = this.placesFor(top).map(({ reaction, index }) => this.attempt(reaction, index, "contest"));
    return this.build("soup, active", attempts);
  }

  trigger(top: Op | undefined): Trigger {
    const places = this.placesFor(top);
    const equations = places.filter(({ reaction }) => reaction.kind === "equation");
    const rules = places.filter(({ reaction, index }) => reaction.kind === "rule" && index === reaction.subject);
    const partners = places.filter((place) => !equations.includes(place) && !rules.includes(place));
    const alone = (reaction: Reaction): boolean =>
      rules.every((other) => other.reaction === reaction || exclude(reaction, other.reaction)) &&
      !new ReactionEmitter(this.run, this.op, []).branches(reaction);
    const rivals = rules.filter(({ reaction }) => !alone(reaction));
    const emit = (some: typeof places, action: Action): string =>
      some.map(({ reaction, index }) => this.attempt(reaction, index, action)).join("\n");
    const body = [
      emit([...equations, ...rules.filter((each) => !rivals.includes(each))], "apply"),
      rivals.length > 0 ? `${emit(rivals, "offer")}\nif (soup.choose()) return true;` : "",
      emit(partners, "wake"),
    ];
    return this.build("soup, active", body);
  }

  scan(): (soup: Soup) => boolean {
    const attempts = this.reactions.map((each) => this.attempt(each, -1, each.kind === "rule" ? "offer" : "apply"));
    return this.build("soup", attempts);
  }

  private build<Code>(parameters: string, statements: readonly string[]): Code {
    return this.emitter.build<Code>(
      `function (${parameters}) {\nconst bag = soup.bag;\n${statements.join("\n")}\nreturn false;\n}`,
      this.attempts,
    )(this.run);
  }

  private branches(reaction: Reaction): boolean {
    this.attempt(reaction, reaction.subject, "apply");
    return this.emitter.matcher.branches;
  }

  /** `index` is the place of the active element, or -1 if there is none. */
  private attempt(reaction: Reaction, index: number, action: Action): string {
    const { emitter, op } = this;
    const { unit, matcher } = emitter;
    const { elements, statement, products } = reaction;
    const partners = elements.filter((_, i) => i !== index);
    // In a contest the active element is in the bag, as its partners are.
    const own: Pick[] = [];
    if (action === "contest") {
      const copies = unit.call(multiplicity, "bag", "active");
      own.push({ pattern: elements[index], code: "active", count: 1, copies, stored: false });
    }
    const rest = reaction.rest ?? variable(" rest", op.kind.top);
    const goals = index < 0 ? [] : [{ pattern: elements[index], subject: "active" }];
    const conclude = (scope: Scope): string => {
      const { picks } = scope.get(rest)!.remainder!;
      const subjectKey = elements.length > 0 ? patternKey(elements[reaction.subject]) : "";
      const stored = picks.find((pick) => patternKey(pick.pattern) === subjectKey)?.code ?? "bag";
      const subject = index === reaction.subject ? "active" : stored;
      if (action === "wake") return `soup.wake(${subject});\nsoup.push(active);\nreturn true;`;
      const change = (): string =>
        this.change(reaction, own.length > 0 ? undefined : elements[index], picks, subject, scope);
      if (action === "apply") return `${change()}\nreturn true;`;
      const ways = picks.map(({ copies }) => `(${copies})`).join(" * ") || "1";
      if (action === "offer") return `soup.offer(${ways}, () => ${unit.block(change)});`;
      // A match that has the element in two places is offered for the first.
      const earlier = picks.filter(
        ({ pattern }) => elements.findIndex((e) => patternKey(e) === patternKey(pattern)) < index,
      );
      const isFirst = all(...earlier.map(({ code }) => `!${unit.call(equal, code, "active")}`));
      return when(isFirst, `soup.offer(${ways}, () => ${unit.block(change)}, ${this.stakes(reaction, picks)});`);
    };
    const body = unit.block(() => {
      const solved = matcher.match(goals, new Scope(), (scope) =>
        matchElements(matcher, { op, bag: "bag", picks: own }, partners, rest, scope, (matched) =>
          emitter.conditions(statement.conditions, action === "wake" ? [] : products, matched, conclude),
        ),
      );
      return `${solved}\nreturn false;`;
    });
    const name = unit.fresh("attempt");
    const parameters = index < 0 ? "soup, bag" : "soup, bag, active";
    this.attempts += `const ${name} = function (${parameters}) ${body};\n`;
    const promising = all(index < 0 ? "true" : this.glance(elements[index]), hasSymbols(unit, "bag", op, partners));
    return when(all(promising, `${name}(${parameters})`), "return true;");
  }

  private stakes(reaction: Reaction, picks: readonly Pick[]): string {
    const listed = (some: readonly Pick[]): string =>
      `[${some.flatMap(({ code, count }) => Array<string>(count).fill(code)).join(", ")}]`;
    const needed = picks.filter(({ pattern }) => !updatesBlindly(reaction, pattern));
    return `{ needed: ${listed(needed)}, taken: ${listed(netChange({ op: this.op, picks }, reaction.products).picks)} }`;
  }

  /** A test of the top symbols of the active element's arguments. */
  private glance(pattern: Pattern): string {
    if (pattern.kind !== "application" || !isPlain(pattern.op)) return "true";
    const tests = pattern.args.map((arg, i) => {
      const top = fixedTop(arg);
      return top === undefined ? "true" : this.emitter.matcher.hasTop(argumentCode("active", pattern.op, i), top);
    });
    return all(...tests);
  }

  /** The products are evaluated before anything changes, and become active in the order in which they were written. */
  private change(
    reaction: Reaction,
    active: Pattern | undefined,
    picks: readonly Pick[],
    subject: string,
    scope: Scope,
  ): string {
    const { emitter, op } = this;
    const { unit } = emitter;
    const net = netChange({ op, picks }, reaction.products);
    const products = [...net.products];
    const takeOut = (pattern: Pattern | undefined): boolean => {
      const index = pattern === undefined ? -1 : products.findIndex((each) => patternKey(each) === patternKey(pattern));
      return index >= 0 && products.splice(index, 1).length > 0;
    };
    const keepsActive = takeOut(active);
    const losesRest = reaction.rest !== undefined && !takeOut(reaction.rest);
    const names = products.map(() => unit.fresh("product"));
    return [
      emitter.applied(reaction.statement, () => subject, scope).trimEnd(),
      ...products.map((product, i) => `const ${names[i]} = ${emitter.value(product, scope)};`),
      `soup.begin(${unit.constant(reaction)}, ${subject});`,
      ...(losesRest ? [`${unit.call(dropAll, "soup", scope.get(reaction.rest!)!.code)};`] : []),
      ...net.picks.map(({ code, count }) => `soup.drop(${code}, ${count});`),
      ...names.reverse().map((name) => `soup.push(${name});`),
      ...(keepsActive ? ["soup.push(active);"] : []),
    ].join("\n");
  }
}
