// Compiles a plan to one JavaScript function.
import { hasSymbols, matchElements } from "../match/bag.js";
import { argumentCode } from "../match/matcher.js";
import { Scope, type Pick } from "../match/scope.js";
import { fixedTop, isPlain } from "../match/shape.js";
import { WRITTEN_ORDER, netChange } from "../match/stages.js";
import { all, when } from "../match/unit.js";
import { multiplicity } from "../term/bag.js";
import { equal } from "../term/order.js";
import { variable, type Pattern } from "../term/pattern.js";
import type { Op } from "../term/signature.js";
import { Emitter } from "../compile/emitter.js";
import type { Run } from "../rewrite/run.js";
import { changeOf, dropAll, pickedEarlier, subjectAmong } from "./change.js";
import type { Attempt, Plan } from "./plan.js";
import type { Reaction } from "./reaction.js";
import type { Trigger } from "./triggers.js";

export const compilePlan = (run: Run, op: Op, plan: Plan): Trigger => new PlanEmitter(run, op).emit(plan);

class PlanEmitter {
  private readonly emitter: Emitter;
  /** Each attempt is a function of its own, small enough for the JavaScript engine to inline what it calls. */
  private attempts = "";

  constructor(
    private readonly run: Run,
    private readonly op: Op,
  ) {
    this.emitter = new Emitter(run.target, WRITTEN_ORDER);
  }

  emit(plan: Plan): Trigger {
    const lines = plan.map((each) => (each === "choose" ? "if (reactor.choose()) return true;" : this.attempt(each)));
    return this.emitter.build<Trigger>(
      `function (reactor, active) {\nconst bag = reactor.bag;\n${lines.join("\n")}\nreturn false;\n}`,
      this.attempts,
    )(this.run);
  }

  private attempt(attempt: Attempt): string {
    const { reaction, index, action } = attempt;
    const { emitter, op } = this;
    const { unit, matcher } = emitter;
    const { elements, statement, products } = reaction;
    const partners = elements.filter((_, i) => i !== index);
    const own: Pick[] = [];
    if (action === "list") {
      const copies = unit.call(multiplicity, "bag", "active");
      own.push({ pattern: elements[index], code: "active", count: 1, copies, stored: false });
    }
    const rest = reaction.rest ?? variable(" rest", op.kind.top);
    const goals = index < 0 ? [] : [{ pattern: elements[index], subject: "active" }];
    const conclude = (scope: Scope): string => {
      const { picks } = scope.get(rest)!.remainder!;
      const stored = subjectAmong(reaction, picks)?.code ?? "bag";
      const subject = index === reaction.subject ? "active" : stored;
      if (action === "wake") return `reactor.wake(${subject});\nreactor.push(active);\nreturn true;`;
      const change = (): string => this.change(attempt, picks, subject, scope);
      if (action === "apply") return `${change()}\nreturn true;`;
      const factors = picks.flatMap(({ copies, count }) =>
        Array.from({ length: count }, (_, i) => `(${copies} - ${i})`),
      );
      const ways = factors.join(" * ") || "1";
      if (action === "offer") return `reactor.offer(${ways}, () => ${unit.block(change)});`;
      const isFirst = all(...pickedEarlier(attempt, picks).map(({ code }) => `!${unit.call(equal, code, "active")}`));
      return when(isFirst, `reactor.offer(${ways}, () => ${unit.block(change)}, ${this.footprint(reaction, picks)});`);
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
    this.attempts += `const ${name} = function (reactor, bag, active) ${body};\n`;
    const promising = all(index < 0 ? "true" : this.symbolTest(elements[index]), hasSymbols(unit, "bag", op, partners));
    const bag = attempt.guard === undefined ? "bag" : `reactor.partners(${unit.constant(attempt)}, active)`;
    return when(all(promising, `${name}(reactor, ${bag}, active)`), "return true;");
  }

  private footprint(reaction: Reaction, picks: readonly Pick[]): string {
    const listed = (some: readonly Pick[]): string =>
      `[${some.flatMap(({ code, count }) => Array<string>(count).fill(code)).join(", ")}]`;
    const consumed = listed(netChange(this.op, picks, reaction.products).picks);
    return `{ reaction: ${this.emitter.unit.constant(reaction)}, elements: ${listed(picks)}, consumed: ${consumed} }`;
  }

  /** A test of the top symbols of the active element's arguments. */
  private symbolTest(pattern: Pattern): string {
    if (pattern.kind !== "application" || !isPlain(pattern.op)) return "true";
    const tests = pattern.args.map((arg, i) => {
      const top = fixedTop(arg);
      return top === undefined ? "true" : this.emitter.matcher.hasTop(argumentCode("active", pattern.op, i), top);
    });
    return all(...tests);
  }

  private change(attempt: Attempt, picks: readonly Pick[], subject: string, scope: Scope): string {
    const { emitter } = this;
    const { unit } = emitter;
    const { reaction } = attempt;
    const { dropped, products, keepsActive, losesRest } = changeOf(this.op, attempt, picks);
    const names = products.map(() => unit.fresh("product"));
    return [
      emitter.applied(reaction.statement, () => subject, scope).trimEnd(),
      ...products.map((product, i) => `const ${names[i]} = ${emitter.value(product, scope)};`),
      `reactor.begin(${unit.constant(reaction)}, ${subject});`,
      ...(losesRest ? [`${unit.call(dropAll, "reactor", scope.get(reaction.rest!)!.code)};`] : []),
      ...dropped.map(({ code, count }) => `reactor.drop(${code}, ${count});`),
      ...names.reverse().map((name) => `reactor.push(${name});`),
      ...(keepsActive ? ["reactor.push(active);"] : []),
    ].join("\n");
  }
}
