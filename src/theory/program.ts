import { hasLazyArgument } from "../match/shape.js";
import type { Op, Signature } from "../term/signature.js";
import { Effects } from "./effects.js";
import { isBuiltIntoLayout, layOut } from "./layout.js";
import { evaluatedIn } from "./statements.js";
import { PerOp, StatementIndex } from "./statement-index.js";
import { TailCalls } from "./tail-calls.js";
import type { Equation, Membership, Rule, Theory } from "./theory.js";
import { PureOperators } from "./purity.js";

/** What must be known of a built-in before it runs. */
export interface Purity {
  /** Whether equal calls may give different results, as a random draw does. */
  effect?: boolean;
  /** An effect that the seed of a run settles, with no choice made. */
  seeded?: boolean;
  /** Whether it reads nothing but its arguments, and does nothing but give its result. */
  pure?: boolean;
}

/** A theory made ready to run: its statements indexed, and the code compiled for them so far. Runs can share one. */
export class Program<Builtin extends Purity = Purity> {
  readonly signature: Signature;
  readonly equations: StatementIndex<Equation>;
  readonly memberships: StatementIndex<Membership>;
  readonly rules: StatementIndex<Rule>;
  readonly effects: Effects;
  /** The effects that make a choice or read the clock, and so may differ within a run. */
  readonly draws: Effects;
  /** Whether some equation applies to numbers or other literal values. */
  readonly reducesLiterals: boolean;
  readonly tailCalls: TailCalls;
  readonly pure: PureOperators;
  private readonly constructors: PerOp<boolean>;
  private readonly code = new WeakMap<object, Map<string, unknown>>();
  private rulesDraw: boolean | undefined;
  private somePrints: boolean | undefined;

  /** `builtins` goes by the name in an operator's `special` attribute. */
  constructor(
    readonly theory: Theory,
    private readonly builtins: Readonly<Record<string, Builtin>>,
  ) {
    const signature = (this.signature = theory.signature);
    layOut(theory);
    const equations = theory.equations.filter((each) => !isBuiltIntoLayout(each));
    this.equations = new StatementIndex(equations, signature);
    this.memberships = new StatementIndex(theory.memberships, signature);
    this.rules = new StatementIndex(theory.rules, signature);
    const isEffect = (op: Op): boolean => this.builtinOf(op)?.effect === true;
    this.effects = new Effects(signature, equations, isEffect);
    this.draws = new Effects(signature, equations, (op) => isEffect(op) && this.builtinOf(op)!.seeded !== true);
    this.reducesLiterals = signature.kinds.some((kind) => this.equations.ofLiterals(kind).length > 0);
    this.constructors = new PerOp(
      signature,
      (op) => this.equations.of(op).length === 0 && !this.isBuiltin(op) && !hasLazyArgument(op),
    );
    this.tailCalls = new TailCalls(this);
    this.pure = new PureOperators(this);
  }

  builtinOf({ attributes: { special } }: Op): Builtin | undefined {
    return special !== undefined && Object.hasOwn(this.builtins, special) ? this.builtins[special] : undefined;
  }

  isBuiltin(op: Op): boolean {
    return CONTROL.includes(op.attributes.special) || this.builtinOf(op) !== undefined;
  }

  /** Whether every term of this operator with normal arguments is normal. */
  isConstructor(op: Op): boolean {
    return this.constructors.get(op);
  }

  /** Whether applying a rule can draw at random. */
  get usesChance(): boolean {
    return (this.rulesDraw ??= this.theory.rules.some(({ right, conditions }) =>
      [right, ...conditions.flatMap(evaluatedIn)].some((term) => this.effects.occurIn(term)),
    ));
  }

  /** Whether rewriting a term again would give the same results, and nobody could tell that it was done. */
  get isRepeatable(): boolean {
    return !this.prints && !this.usesChance;
  }

  /** Whether some statement has the attribute `print`. */
  get prints(): boolean {
    const { equations, memberships, rules } = this.theory;
    return (this.somePrints ??= [equations, memberships, rules].some((each) => each.some(({ prints }) => prints)));
  }

  /** What `make` gives, made once for each subject, such as an operator or a rule, and each use of it. */
  once<T>(subject: object, use: string, make: () => T): T {
    let uses = this.code.get(subject);
    if (uses === undefined) this.code.set(subject, (uses = new Map()));
    if (!uses.has(use)) uses.set(use, make());
    return uses.get(use) as T;
  }
}

/** The built-ins that every run has. */
const CONTROL: readonly (string | undefined)[] = ["if", "and-then", "or-else", "equal", "unequal", "sort-test"];
