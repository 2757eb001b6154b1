import type { Run } from "../../rewrite/run.js";
import type { RuleCode } from "../../rewrite/rules.js";
import type { Rule } from "../../theory/theory.js";
import type { Pattern } from "../../term/pattern.js";
import type { Term } from "../../term/term.js";

/** A way of choosing one rewrite after another. A step that throws may be tried again. */
export interface Strategy {
  /** Returns false if no rule applies. */
  step(): boolean;
  /** The term so far; or, if its equations have yet to be applied, the term as it stands. */
  readonly result: { readonly term: Term } | { readonly unreduced: Pattern };
}

interface Turn {
  readonly rules: readonly RuleCode[];
  next: number;
}

/** Maude's fairness among rules: in each list of rules, the one after the last to apply is tried first. */
export class Rotation {
  private readonly turns = new Map<readonly RuleCode[], Turn>();
  private turn: Turn = { rules: [], next: 0 };
  /** The rule that applied last. */
  rule: Rule | undefined;

  /** What the first rule that applies makes of the term, at its top. */
  apply(rules: readonly RuleCode[], term: Term): Term | undefined {
    const count = rules.length;
    const turn = count > 1 ? this.turnOf(rules) : undefined;
    for (let i = 0, index = turn?.next ?? 0; i < count; i++, index++) {
      if (index >= count) index = 0;
      const result = rules[index].first(term);
      if (result === undefined) continue;
      if (turn !== undefined) turn.next = index + 1;
      this.rule = rules[index].rule;
      return result;
    }
    return undefined;
  }

  copy(): Rotation {
    const copy = new Rotation();
    for (const [rules, turn] of this.turns) copy.turns.set(rules, { ...turn });
    return copy;
  }

  private turnOf(rules: readonly RuleCode[]): Turn {
    if (this.turn.rules === rules) return this.turn;
    let turn = this.turns.get(rules);
    if (turn === undefined) this.turns.set(rules, (turn = { rules, next: 0 }));
    return (this.turn = turn);
  }
}

/** The `rewrite` command: the first position, breadth first, at which a rule applies. */
export class TopDown implements Strategy {
  constructor(
    private readonly run: Run,
    public term: Term,
    private readonly rotation = new Rotation(),
  ) {}

  get result(): { term: Term } {
    return { term: this.term };
  }

  step(): boolean {
    const { places } = this.run;
    const walk = places.walk(this.term);
    for (let position = walk.next(); position !== undefined; position = walk.next()) {
      const replacement = this.rotation.apply(position.rules, position.term);
      if (replacement === undefined) continue;
      position.quiet = false;
      this.term = places.replace(position, replacement);
      return walk.stop();
    }
    return false;
  }
}
