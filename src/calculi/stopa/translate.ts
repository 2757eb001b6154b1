// From the forms that stopa adds or changes to the terms of rules/stopa.maude.
import { InputError, type Span } from "../../diagnostic/errors.js";
import { excerpt } from "../../syntax/expression.js";
import { make } from "../../term/build.js";
import { TermTable } from "../../term/table.js";
import { type Term, isOp, argument } from "../../term/term.js";
import { type Model, typeNamed } from "../rtpa/model.js";
import type { Composition, Process } from "../rtpa/syntax.js";
import { type Place, Translator } from "../rtpa/translate.js";
import { listUnder } from "../shared/expressions.js";
import { collectionOf } from "../shared/rules.js";
import { type Channel, nameOf } from "../threads/syntax.js";
import type { ObjectStorage } from "./objects.js";
import type { Symbols } from "./symbols.js";
import type { Action, Addition, Sync } from "./syntax.js";

/** An operand of a choice: its first action, tau or delay, and what follows. */
interface Branch {
  readonly first: (Process & { kind: "wait" }) | (Addition & { form: "action" | "tau" });
  readonly rest: readonly Process[];
}

const STARTS = { action: "a channel action", tau: "tau", wait: "wait" };

const startOf = ({ first }: Branch): keyof typeof STARTS => (first.kind === "added" ? first.form : "wait");

export class StochasticTranslator extends Translator {
  /** For each channel that some action names, whether one gives it an index. */
  readonly channels = new Map<string, boolean>();
  /** The model's `sync` lines, each in both orders. */
  readonly syncs: readonly Term[];
  /** Some joint step can be part of another, so it matters how a || is grouped. */
  private readonly syncsChain: boolean;

  constructor(
    protected override readonly symbols: Symbols,
    model: Model,
    protected override readonly storage: ObjectStorage,
  ) {
    super(symbols, model, storage);
    const [actions, syncs] = [new TermTable(), new TermTable()];
    const lines = (model.added as Sync[]).map((sync) => sync.actions.map((action) => this.action(action)));
    for (const [first, second, result] of lines) {
      for (const pair of [
        [first, second],
        [second, first],
      ])
        syncs.intern(make(symbols.sync, [...pair, result]));
    }
    const operands = new Set(lines.flatMap(([first, second]) => [actions.intern(first), actions.intern(second)]));
    this.syncsChain = lines.some(([, , result]) => operands.has(actions.intern(result)));
    this.syncs = Array.from({ length: syncs.size }, (_, i) => syncs.termAt(i));
  }

  protected override termOf(process: Process, place: Place): Term {
    const { symbols, expressions } = this;
    if (process.kind === "wait") return this.choice(branchesOf(process), place);
    if (process.kind === "release" && process.target.kind === "name" && this.storage.objects.has(process.target.name)) {
      return make(symbols.destroy, [expressions.name(process.target.name)]);
    }
    if (process.kind !== "added") return super.termOf(process, place);
    const addition = process as Addition;
    switch (addition.form) {
      case "action":
      case "tau":
      case "choice":
        return this.choice(branchesOf(addition), place);
      case "break":
        if (place.exit === undefined) {
          const hint = "It leaves a loop, an if or a switch, but never a proc body or a parallel operand.";
          throw new InputError("this break has nothing to leave", addition.span, hint);
        }
        place.exit.isUsed = true;
        return symbols.break.constant!;
      case "create": {
        const size = expressions.checked("natural", addition.size, place.scope);
        return make(symbols.create, [
          expressions.name(addition.name.name),
          size,
          symbols[typeNamed(addition.type)].constant!,
        ]);
      }
      case "restricted":
        return make(symbols.restrict, [
          this.process(addition.body, place),
          expressions.mentions(addition.channels, place.scope),
        ]);
      case "interrupt": {
        const { body, event, handler } = addition;
        return make(symbols.interruptOn, [
          this.process(body, place),
          this.awaitedEvent(event),
          this.process(handler, place),
        ]);
      }
    }
  }

  protected override leavable(isLoop: boolean, place: Place, translate: (inner: Place) => Term): Term {
    if (!isLoop && place.exit?.isLoop) return translate(place);
    const exit = { isLoop, isUsed: false };
    const term = translate({ ...place, exit });
    return exit.isUsed ? make(this.symbols.block, [term]) : term;
  }

  protected override composition(operator: Composition, operands: readonly Term[]): Term {
    const { share, sequence, nil } = this.symbols;
    if (operator === "|||") return make(share, [this.all(operands)]);
    if (operator === "<|>" || !this.syncsChain) return super.composition(operator, operands);
    // Groups to the left. A || that something follows does not merge with the one around it.
    return operands.reduce((left, right) => make(sequence, [super.composition("||", [left, right]), nil.constant!]));
  }

  private choice(branches: readonly Branch[], place: Place): Term {
    const { symbols, expressions } = this;
    const start = startOf(branches[0]);
    const odd = branches.find((branch) => startOf(branch) !== start);
    if (odd !== undefined) {
      const message = `this choice mixes ${STARTS[start]} with ${STARTS[startOf(odd)]}`;
      throw new InputError(
        message,
        odd.first.span,
        "The operands of one + all start with an action, or all with tau, or all with wait.",
      );
    }
    const terms = branches.map(({ first, rest }, i) => {
      const head =
        first.kind !== "added"
          ? { op: symbols.waits, args: [expressions.timing(first.value, place.scope)] }
          : first.form === "action"
            ? {
                op: first.action.isOutput ? symbols.sends : symbols.receives,
                args: [this.channel(first.action.channel, place)],
              }
            : { op: symbols.arm, args: [] };
      return this.listed(make(head.op, [i, ...head.args, this.sequence(rest, place)]), first.span, place);
    });
    if (start === "tau") return make(symbols.internal, [collectionOf(symbols.arms, terms)]);
    return make(start === "wait" ? symbols.stochastic : symbols.external, [
      listUnder(symbols.branches, symbols.noBranches, terms),
    ]);
  }

  private channel(channel: Channel, { scope }: Place): Term {
    const { name } = nameOf(channel);
    this.channels.set(name, channel.kind === "indexed" || this.channels.get(name) === true);
    return this.expressions.mention(channel, scope);
  }

  private action({ channel, isOutput }: Action): Term {
    const mention = this.channel(channel, { scope: undefined });
    if (!isOp(mention, this.symbols.fixedMention)) throw notFixed(channel.span);
    return make(isOutput ? this.symbols.emit : this.symbols.accept, [argument(mention, 0)]);
  }
}

const notFixed = (span: Span): InputError =>
  new InputError(`the index of ${excerpt(span)} has no fixed value`, span, "In a sync, use numbers and parameters.");

function branchesOf(process: Process): Branch[] {
  const addition = process as Addition;
  if (process.kind === "wait" || addition.form === "action" || addition.form === "tau") {
    return [{ first: process as Branch["first"], rest: [] }];
  }
  if (addition.form === "choice") return addition.operands.flatMap(branchesOf);
  if (process.kind === "sequence") {
    const [first, ...more] = process.parts;
    const inner = branchesOf(first);
    return inner.map((branch) => ({ ...branch, rest: [...branch.rest, ...more] }));
  }
  const hint =
    process.kind === "use"
      ? "A call is a step of its own. Put tau; before each operand, or write the action here."
      : "To run both, write || for +.";
  throw new InputError("an operand of + must start with a channel action, tau or wait", process.span, hint);
}
