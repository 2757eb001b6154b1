// A use of a definition is the term call(name, arguments), and a built-in unfolds it.
import { InputError } from "../../diagnostic/errors.js";
import { Budget, MOST_TERMS } from "../../syntax/limits.js";
import { make } from "../../term/build.js";
import type { Op } from "../../term/signature.js";
import { TermMap } from "../../term/table.js";
import { type Node, type Term, argument, isOp } from "../../term/term.js";
import { listUnder } from "./expressions.js";

const MOST_BODIES = 50_000;

/** `cons` is the operator `argument`. */
export function argumentsOfCall(cons: Op, call: Node): Term[] {
  const args: Term[] = [];
  for (let rest = argument(call, 1); isOp(rest, cons); rest = argument(rest, 1)) args.push(argument(rest, 0));
  return args;
}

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
    return make(this.ops.call, [name, listUnder(this.ops.argument, this.ops.noArguments, args)]);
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
    return argumentsOfCall(this.ops.argument, call);
  }

  /** Bodies are remembered, up to a bound on their number and their size. */
  body(call: Term): Term | undefined {
    const known = this.bodies.get(call);
    if (known !== undefined || !isOp(call, this.ops.call)) return known;
    const fault = this.faults.get(argument(call, 0));
    if (fault !== undefined) throw fault;
    const budget = new Budget();
    const body = this.instantiate(argument(call, 0) as string, this.argumentsOf(call), budget);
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
