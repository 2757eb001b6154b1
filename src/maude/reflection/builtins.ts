// The operators of theories/meta-level.maude.
import { drawsOf } from "../../builtin/random.js";
import type { Builtin, Builtins, Run } from "../../rewrite/run.js";
import { isInteger, isQid, qid, qidName } from "../../term/literal.js";
import type { Pattern } from "../../term/pattern.js";
import { sortOf } from "../../term/sorts.js";
import { type Term, argument } from "../../term/term.js";
import type { FlatModule } from "../module/flat.js";
import { TopDown } from "../strategy/rewrite.js";
import { quotedType, readIdentifier } from "./identifiers.js";
import { MetaTerms, InvalidMetaTerm } from "./terms.js";

/** The modules that a meta-term can name. */
export interface Modules {
  find(name: string): FlatModule | undefined;
  runOf(module: FlatModule): Run;
  /** Says why an operator was left unreduced. */
  warn(message: string): void;
}

function part(which: "name" | "type"): Builtin {
  return () => (identifier) => {
    const parts = isQid(identifier) ? readIdentifier(qidName(identifier)) : undefined;
    return parts !== undefined && "name" in parts ? qid(parts[which]) : undefined;
  };
}

/** For the engine of the module `own`. */
export function reflectionBuiltins(own: FlatModule, modules: Modules): Builtins {
  const byModule = new WeakMap<FlatModule, MetaTerms>();
  const metaTermsOf = (meta: Run, module: FlatModule): MetaTerms => {
    if (!byModule.has(module)) byModule.set(module, new MetaTerms(meta, module, modules.runOf(module)));
    return byModule.get(module)!;
  };

  const attempt = (what: string, compute: () => Term | undefined): Term | undefined => {
    try {
      return compute();
    } catch (error) {
      if (!(error instanceof InvalidMetaTerm)) throw error;
      modules.warn(`${what} failed: ${error.message}`);
      return undefined;
    }
  };

  const moduleOf = (term: Term): FlatModule => {
    const named = typeof term === "object" && term.op.attributes.special === "meta-module" && isQid(argument(term, 0));
    if (!named) throw new InvalidMetaTerm("sscc takes a module only by its name, as ['NAT] or upModule('NAT, false)");
    const module = modules.find(qidName(argument(term, 0)));
    if (module === undefined) throw new InvalidMetaTerm(`there is no module ${qidName(argument(term, 0))}`);
    return module;
  };

  /** The work is counted, traced and left to chance as the caller's own. */
  const descend =
    (compute: (run: Run, subject: Pattern, bound: Term) => Term | undefined): Builtin =>
    (meta, op) =>
    (name, subject, bound) =>
      attempt(op.name, () => {
        const module = moduleOf(name);
        const metaTerms = metaTermsOf(meta, module);
        const run = modules.runOf(module);
        return run.onBehalfOf(meta, () => {
          const result = compute(run, metaTerms.down(subject).pattern, bound);
          if (result === undefined) return undefined;
          const type = qid(quotedType(sortOf(result, run)));
          return meta.apply(meta.signature.companion("meta-result"), [metaTerms.up(result), type]);
        });
      });

  return {
    "meta-name": part("name"),
    "meta-type": part("type"),
    "meta-up": (meta) => (term) => metaTermsOf(meta, own).up(term),
    "meta-down": (meta, op) => (term, otherwise) =>
      attempt(op.name, () => {
        const { pattern, kind } = metaTermsOf(meta, own).down(term);
        return kind === op.kind ? meta.evaluate(pattern) : undefined;
      }) ?? otherwise,
    "meta-reduce": descend((run, subject) => run.evaluate(subject)),
    "meta-rewrite": descend((run, subject, bound) => {
      const unbounded = typeof bound === "object" && bound.op.name === "unbounded";
      if (!unbounded && !(isInteger(bound) && bound > 0)) return undefined;
      const draws = drawsOf(run);
      const { count } = draws;
      draws.count = 0;
      try {
        const strategy = new TopDown(run, run.evaluate(subject));
        for (let left = unbounded ? Infinity : Number(bound); left > 0 && strategy.step();) left--;
        return strategy.term;
      } finally {
        draws.count = count;
      }
    }),
    "meta-check": (meta, op) => (name, subject) =>
      attempt(op.name, () => {
        const module = moduleOf(name);
        const run = modules.runOf(module);
        const formula = run.construct(metaTermsOf(meta, module).down(subject).pattern);
        if (!run.host.solver.isConstraint(formula))
          throw new InvalidMetaTerm(`${module.print(formula)} is not an SMT formula`);
        return run.host.solver.satisfiable(formula);
      }),
  };
}
