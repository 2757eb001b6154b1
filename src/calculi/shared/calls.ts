// A use of a definition is the term call(name, arguments), and a built-in unfolds it.
import { InputError } from "../../diagnostic/errors.js";
import { Budget, MOST_TERMS } from "../../syntax/limits.js";
import { make } from "../../term/build.js";
import type { Op } from "../../term/signature.js";
import { TermMap } from "../../term/table.js";
import { type Node, type Term, isOp } from "../../term/term.js";

const MOST_BODIES = 50_000;

export class Calls {
  private readonly bodies = new TermMap<Term>();
  private termsInBodies = 0;
  private readonly faults = new Map<Term, InputError>();

  /** `instantiate` makes the body of a definition, if there is one of that name with that many arguments. */
  constructor(
    private readonly ops: Readonly<Record<"call" | "argument" | "noArguments", Op>>,
    private readonly instantiate: (name: string, args: Term[], budget: Budget) => Term | undefined,
  ) {}

  make(name: string, args: readonly Term[]): Term {
    const { call, argument, noArguments } = this.ops;
    return make(call, [
      name,
      args.reduceRight<Term>((rest, arg) => make(argument, [arg, rest]), noArguments.constant!),
    ]);
  }

  /** For a process that may never start. If its values are at fault, it is a call that reports that when it unfolds. */
  unlessFaulty(translate: () => Term): Term {
    try {
      return translate();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const name = `<fault at ${error.line}:${error.column}>`;
      this.faults.set(name, error);
      return this.make(name, []);
    }
  }

  argumentsOf(call: Node): Term[] {
    const args: Term[] = [];
    for (let rest = call.b as Term; isOp(rest, this.ops.argument); rest = rest.b as Term) args.push(rest.a as Term);
    return args;
  }

  /** Bodies are remembered, up to a bound on their number and their size. */
  body(call: Term): Term | undefined {
    const known = this.bodies.get(call);
    if (known !== undefined || !isOp(call, this.ops.call)) return known;
    const fault = this.faults.get(call.a as Term);
    if (fault !== undefined) throw fault;
    const budget = new Budget();
    const body = this.instantiate(call.a as string, this.argumentsOf(call), budget);
    if (body === undefined) return undefined;
    this.termsInBodies += budget.spent;
    if (this.bodies.size >= MOST_BODIES || this.termsInBodies > MOST_TERMS) {
      this.bodies.clear();
      this.termsInBodies = budget.spent;
    }
    this.bodies.set(call, body);
    return body;
  }
}
