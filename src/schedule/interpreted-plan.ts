// Interprets a plan.
import { BagMatcher, type Pick } from "../interpret/bag.js";
import { Clause } from "../interpret/clause.js";
import { input, type Profile, type Read, type Registers } from "../interpret/steps.js";
import { netChange, WRITTEN_ORDER } from "../match/stages.js";
import type { Run } from "../rewrite/run.js";
import { seal } from "../term/bag.js";
import { equal } from "../term/order.js";
import { variable } from "../term/pattern.js";
import type { Op } from "../term/signature.js";
import type { Node, Term } from "../term/term.js";
import { changeOf, dropAll, pickedEarlier, subjectAmong } from "./change.js";
import type { Reactor } from "./instance.js";
import type { Attempt, Plan } from "./plan.js";
import type { Trigger } from "./triggers.js";

export function interpretPlan(run: Run, profile: Profile, op: Op, plan: Plan): Trigger {
  const attempts: Trigger[] = [];
  return (reactor, active) => {
    profile.work++;
    return plan.some((each, i) =>
      each === "choose"
        ? reactor.choose()
        : (attempts[i] ??= interpretAttempt(run, profile, op, each))(reactor, active),
    );
  };
}

const active = input(0);
const reactorIn = (r: Registers): Reactor => r[0][1] as Reactor;

function interpretAttempt(run: Run, profile: Profile, op: Op, attempt: Attempt): Trigger {
  const { reaction, index, action, guard } = attempt;
  const { elements, statement } = reaction;
  const clause = new Clause(run, profile, WRITTEN_ORDER);
  const { steps, matcher } = clause;
  if (index >= 0) matcher.match([{ pattern: elements[index], subject: active }]);
  const bag = steps.value((r) => (guard ? reactorIn(r).partners(attempt, active(r)) : reactorIn(r).bag));
  const rest = reaction.rest ?? variable(" rest", op.kind.top);
  const partners = new BagMatcher(matcher, op, bag, { extension: { before: rest, after: rest } });
  if (action === "list") partners.take({ pattern: elements[index], count: 1 }, active);
  partners.match(elements.filter((_, i) => i !== index));
  const others = steps.lazily((r) => seal((matcher.context as { rest: Read<Node> }).rest(r)));
  steps.scope = steps.scope.bind(rest, { code: others });
  clause.conditions(statement.conditions, action === "wake" ? [] : reaction.products);

  const { picks } = partners;
  const subject = index === reaction.subject ? active : (subjectAmong(reaction, picks)?.element ?? bag);
  const { dropped, products, keepsActive, losesRest } = changeOf(op, attempt, picks);
  const applied = clause.applied(statement, subject);
  const values = action === "wake" ? [] : products.map((each) => clause.expressions.value(each));
  const change = (reactor: Reactor, r: Registers): void => {
    applied(r);
    const made = values.map((value) => value(r));
    reactor.begin(reaction, subject(r));
    if (losesRest) dropAll(reactor, others(r));
    for (const { element, count } of dropped) reactor.drop(element(r), count);
    for (const product of made.reverse()) reactor.push(product);
    if (keepsActive) reactor.push(active(r));
  };
  const consumed = netChange(op, picks, reaction.products).picks;
  const earlier = action === "list" ? pickedEarlier(attempt, picks) : [];
  return (reactor, element = 0) => {
    for (const registers of steps.solutions([element, reactor])) {
      const r: Registers = [...registers];
      if (action === "apply") change(reactor, r);
      else if (action === "wake") {
        reactor.wake(subject(r));
        reactor.push(element);
      } else {
        if (earlier.some((pick) => equal(pick.element(r), element))) continue;
        const listed = (some: readonly Pick[]): Term[] =>
          some.flatMap((pick) => Array<Term>(pick.count).fill(pick.element(r)));
        const footprint =
          action === "list" ? { reaction, elements: listed(picks), consumed: listed(consumed) } : undefined;
        let ways = 1;
        for (const { copies, count } of picks) for (let i = 0; i < count; i++) ways *= copies(r) - i;
        reactor.offer(ways, () => change(reactor, r), footprint);
        continue;
      }
      return true;
    }
    return false;
  };
}
