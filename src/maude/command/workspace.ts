import { builtins } from "../../builtin/index.js";
import { initialEqualityBuiltins } from "../../builtin/initial-equality.js";
import { linearBuiltins } from "../../builtin/linear.js";
import { termHookBuiltins } from "../../builtin/term-hooks.js";
import { InputError, type Span } from "../../diagnostic/errors.js";
import { createHost, type Host } from "../../host/host.js";
import { type Builtin, type Builtins, Run } from "../../rewrite/run.js";
import { Program } from "../../theory/program.js";
import type { Statement } from "../../theory/theory.js";
import type { FlatModule } from "../module/flat.js";
import { Loader, type Resolve } from "../module/loader.js";
import type { Report } from "../module/module.js";
import { reflectionBuiltins } from "../reflection/builtins.js";
import { sortIdentifiers } from "../reflection/identifiers.js";
import { lexicalBuiltins } from "../reflection/lexical.js";
import { refusal } from "../syntax/refusals.js";
import { temporalBuiltins } from "../temporal/builtins.js";
import { strategyCheckBuiltins } from "../temporal/strategy.js";

/** The hook of the operators that are declared only so that a module may mention them. */
const refused: Builtin = (_, op) => () => {
  throw refusal(op.name, undefined);
};

const BUILTINS = {
  ...builtins,
  ...temporalBuiltins,
  ...lexicalBuiltins,
  ...linearBuiltins,
  ...termHookBuiltins,
  refused,
};

/** A literal has no kind of its own, so a statement on literals could not tell two copies of their sort apart. */
function refuseAmbiguous({ vocabulary, signature }: FlatModule, { equations, memberships, rules }: Program): void {
  const kinds = [...vocabulary.sharingLiterals];
  const [statement] = kinds.flatMap((kind) =>
    [equations, memberships, rules].flatMap((index): Statement[] => [...index.ofLiterals(kind)]),
  );
  if (statement !== undefined)
    throw refusal(
      "a statement that applies to a bare value of a built-in sort of which there are two copies",
      statement.span,
    );
  for (const hook of ["not-found", "decimal-parts"]) {
    const [first, second] = signature.ops.filter(({ attributes }) => attributes.special === hook);
    if (second !== undefined) throw refusal(`two copies of ${first.declarations[0].range.name}`, undefined);
  }
}

/** The modules that have been defined, each with its run. */
export class Workspace extends Loader {
  /** Hears of each run, once, before it runs. */
  onRun: ((run: Run, module: FlatModule) => void) | undefined;
  /** Where a warning from inside a computation is shown. */
  span: Span | undefined;
  /** By name, the operators that the program around computes. Each is bound in every module that declares it. */
  readonly operators = new Map<string, (module: FlatModule) => Builtin>();
  private readonly runs = new WeakMap<FlatModule, Run>();
  private readonly released = new WeakSet<FlatModule>();

  constructor(
    report: Report,
    resolve?: Resolve,
    private readonly host: Host = createHost(),
  ) {
    super(report, resolve, host.poll);
  }

  /** The module of a command that names none. */
  get current(): string {
    return this.latest ?? "CONVERSION";
  }

  find(name: string): FlatModule | undefined {
    return this.database.has(name) ? this.database.flat(name) : undefined;
  }

  /** The first call may give a variant of the module's theory, to run in its place. */
  runOf(module: FlatModule, theory = module.theory): Run {
    let run = this.runs.get(module);
    if (run === undefined) this.runs.set(module, (run = this.newRun(module, theory)));
    return run;
  }

  /** One that its caller keeps. */
  newRun(module: FlatModule, theory = module.theory): Run {
    const program = new Program(theory, this.builtinsFor(module));
    if (module.vocabulary.sharingLiterals.size > 0) refuseAmbiguous(module, program);
    const run = new Run(program, this.host);
    this.onRun?.(run, module);
    return run;
  }

  /**
   * Drops what was built to run a module, as most are not run again once the next is entered, and collecting them young
   * is cheap. One that is run again keeps it from then on, and one with `memo` tables always does.
   */
  release(module: FlatModule): void {
    if (this.released.has(module) || module.signature.ops.some(({ attributes }) => attributes.memo)) return;
    this.released.add(module);
    this.runs.delete(module);
    module.release();
  }

  /** Some built-ins need to know their module, and few modules have those. */
  private builtinsFor(module: FlatModule): Builtins {
    const { signature, vocabulary } = module;
    let all: Builtins = BUILTINS;
    if (signature.ops.some(({ attributes }) => attributes.special?.startsWith("meta-"))) {
      sortIdentifiers(signature);
      all = { ...all, ...reflectionBuiltins(module, this) };
    }
    if (signature.special("ltl-check-strategy")) all = { ...all, ...strategyCheckBuiltins(module) };
    for (const [name, builtinIn] of this.operators) {
      // No hook of a module's has a space in its name.
      const hook = `program ${name}`;
      for (const { attributes } of signature.opsNamed(name)) if (!attributes.assoc) attributes.special ??= hook;
      all = { ...all, [hook]: builtinIn(module) };
    }
    const equality = vocabulary.polymorphs.find(({ attributes }) => attributes.special === "initial-equality");
    if (equality === undefined) return all;
    return { ...all, ...initialEqualityBuiltins((kind) => vocabulary.instance(equality, kind)) };
  }

  warn(message: string): void {
    this.report(new InputError(message, this.span), "warning");
  }
}
