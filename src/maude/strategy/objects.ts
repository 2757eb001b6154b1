// Object-message fair rewriting, which `frewrite` and `erewrite` use on a configuration.
import { normalize } from "../../match/shape.js";
import type { Run } from "../../rewrite/run.js";
import type { RuleCode } from "../../rewrite/rules.js";
import { asBag, drop, elementsWith, forEachElement, open, sizeOfBag, union } from "../../term/bag.js";
import { make } from "../../term/build.js";
import { compare, equal } from "../../term/order.js";
import type { Application, Pattern } from "../../term/pattern.js";
import type { Op } from "../../term/signature.js";
import { isOp, type Node, type Term, argument } from "../../term/term.js";
import type { Rotation } from "./rewrite.js";

const isObjectOp = (op: Op): boolean => op.attributes.role === "object" && op.arity > 0;

const FEWEST_REBUILT = 64;

interface Mailbox {
  readonly object: Node;
  readonly messages: readonly Node[];
}

export class Deliveries {
  /** The rules whose left side is one object and one message to it, by the message's operator. */
  private readonly receiving = new Map<Op, RuleCode[]>();
  private readonly others: RuleCode[] = [];
  private readonly objects: readonly Op[];

  constructor(
    private readonly run: Run,
    private readonly rotation: Rotation,
    private readonly rules: readonly RuleCode[],
  ) {
    this.objects = run.signature.ops.filter(isObjectOp);
    for (const rule of rules) {
      const message = this.messageOf(normalize(rule.rule.left));
      if (message === undefined) this.others.push(rule);
      else this.receiving.set(message, [...(this.receiving.get(message) ?? []), rule]);
    }
  }

  private messageOf(left: Pattern): Op | undefined {
    if (left.kind !== "application" || left.op.attributes.role !== "config" || left.args.length !== 2) return undefined;
    const [object, message] = (["object", "msg"] as const).map((role) =>
      left.args.find((arg): arg is Application => arg.kind === "application" && arg.op.attributes.role === role),
    );
    if (!object?.args.length || !message?.args.length) return undefined;
    return equal(this.run.construct(object.args[0]), this.run.construct(message.args[0])) ? message.op : undefined;
  }

  /** Offers each object its messages in turn, and then tries one of the other rules. It costs the number of messages. */
  round(configuration: Node): Term | undefined {
    const { rotation } = this;
    const { op } = configuration;
    const mailboxes = this.mailboxes(configuration);
    if (mailboxes === undefined) return rotation.apply(this.rules, configuration);
    const removed: Node[] = [];
    const added: Term[] = [];
    for (const mailbox of mailboxes) {
      let object: Node | undefined = mailbox.object;
      let received = false;
      for (const message of mailbox.messages) {
        const result: Term | undefined =
          object && rotation.apply(this.receiving.get(message.op)!, union(op, object, message));
        if (result === undefined) continue;
        removed.push(message);
        received = true;
        object = separate(op, result, argument(message, 0), added);
      }
      if (!received) continue;
      removed.push(mailbox.object);
      if (object !== undefined) added.push(object);
    }
    if (removed.length === 0) return rotation.apply(this.others, configuration);
    const next = this.exchange(configuration, removed, added);
    return (isOp(next, op) ? rotation.apply(this.others, next) : undefined) ?? next;
  }

  /** Where most of a large configuration changes, building it anew is quicker than editing it. */
  private exchange(configuration: Node, removed: readonly Node[], added: Term[]): Term {
    const { run } = this;
    const { op } = configuration;
    const isMost = removed.length > Math.max(FEWEST_REBUILT, sizeOfBag(configuration) / 2) && added.length > 0;
    if (!isMost || !run.program.isConstructor(op) || !run.host.shortcuts.indexes) {
      const rest = open(op, configuration);
      for (const element of removed) drop(rest, element, 1);
      return run.reduceInto(rest, added);
    }
    if (removed.length < sizeOfBag(configuration)) {
      const gone = new Map<Term, number>();
      for (const element of removed) gone.set(element, (gone.get(element) ?? 0) + 1);
      forEachElement(configuration, (element, count) => {
        for (let left = count - (gone.get(element) ?? 0); left > 0; left--) added.push(element);
      });
    }
    return make(op, added);
  }

  /** The objects that have mail, in the order of their names. Undefined if two of them have one name. */
  private mailboxes(configuration: Node): Mailbox[] | undefined {
    const { op } = configuration;
    const messages: Node[] = [];
    for (const symbol of this.receiving.keys()) {
      for (const message of elementsWith(op, configuration, symbol)) messages.push(message);
    }
    if (messages.length > 1) messages.sort((x, y) => compare(argument(x, 0), argument(y, 0)) || compare(x, y));
    const mailboxes: Mailbox[] = [];
    for (let from = 0, to = 1; from < messages.length; from = to++) {
      const name = argument(messages[from], 0);
      while (to < messages.length && equal(argument(messages[to], 0), name)) to++;
      for (let i = 0, found = false; i < this.objects.length; i++) {
        const named = elementsWith(op, configuration, this.objects[i], name);
        if (named.length === 0) continue;
        if (found || named.length > 1) return undefined;
        found = true;
        mailboxes.push({ object: named[0], messages: messages.slice(from, to) });
      }
    }
    return mailboxes;
  }
}

/** The object of this name in a configuration. The other elements go to `others`. */
function separate(op: Op, configuration: Term, name: Term, others: Term[]): Node | undefined {
  let object: Node | undefined;
  forEachElement(asBag(op, configuration), (element, count) => {
    const isObject = typeof element === "object" && isObjectOp(element.op);
    if (object === undefined && isObject && equal(argument(element, 0), name)) [object, count] = [element, count - 1];
    for (let i = 0; i < count; i++) others.push(element);
  });
  return object;
}
