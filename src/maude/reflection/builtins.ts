// The operators of theories/meta-level.maude.
import { drawsOf } from "../../builtin/random.js";
import type { Builtin, Builtins, Run } from "../../rewrite/run.js";
import { isInteger, isQid, qid, qidName } from "../../term/literal.js";
import type { Pattern } from "../../term/pattern.js";
import { sortOf } from "../../term/sorts.js";
import type { Term } from "../../term/term.js";
import type { FlatModule } from "../module/flat.js";
import { TopDown } from "../strategy/rewrite.js";
import { quotedType, readIdentifier } from "./identifiers.js";
import { Mirror, Misfit } from "./terms.js";

/** The modules that a meta-term can name. */
export interface Modules {
  find(name: string): FlatModule | undefined;
  runOf(module: FlatModule): Run;
  /** Says why an operator was left unreduced. */
  warn(message: string): void;
}

function part(which: "name" | "type"): Builtin {
  return () => (identifier) => {
    const reading = isQid(identifier) ? readIdentifier(qidName(identifier)) : undefined;
    return reading !== undefined && "name" in reading ? qid(reading[which]) : undefined;
  };
}

/** For the engine of the module `own`. */
export function reflectionBuiltins(own: FlatModule, modules: Modules): Builtins {
  const mirrors = new WeakMap<FlatModule, Mirror>();
  const mirrorOf = (meta: Run, module: FlatModule): Mirror => {
    if (!mirrors.has(module)) mirrors.set(module, new Mirror(meta, module, modules.runOf(module)));
    return mirrors.get(module)!;
  };

  const attempt = (what: string, compute: () => Term | undefined): Term | undefined => {
    try {
      return compute();
    } catch (error) {
      if (!(error instanceof Misfit)) throw error;
      modules.warn(`${what} failed: ${error.message}`);
      return undefined;
    }
  };

  const moduleOf = (term: Term): FlatModule => {
    const named = typeof term === "object" && term.op.attributes.special === "meta-module" && isQid(term.a as Term);
    if (!named) throw new Misfit("sscc takes a module only by its name, as ['NAT] or upModule('NAT, false)");
    const module = modules.find(qidName(term.a as Term));
    if (module === undefined) throw new Misfit(`there is no module ${qidName(term.a as Term)}`);
    return module;
  };

  /** The work is counted, traced and left to chance as the caller's own. */
  const descend =
    (compute: (run: Run, subject: Pattern, bound: Term) => Term | undefined): Builtin =>
    (meta, op) =>
    (name, subject, bound) =>
      attempt(op.name, () => {
        const module = moduleOf(name);
        const mirror = mirrorOf(meta, module);
        const run = modules.runOf(module);
        return run.onBehalfOf(meta, () => {
          const result = compute(run, mirror.down(subject).pattern, bound);
          if (result === undefined) return undefined;
          const type = qid(quotedType(sortOf(result, run)));
          return meta.apply(meta.signature.companion("meta-result"), [mirror.up(result), type]);
        });
      });

  return {
    "meta-name": part("name"),
    "meta-type": part("type"),
    "meta-up": (meta) => (term) => mirrorOf(meta, own).up(term),
    "meta-down": (meta, op) => (term, otherwise) =>
      attempt(op.name, () => {
        const { pattern, kind } = mirrorOf(meta, own).down(term);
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
        const formula = run.construct(mirrorOf(meta, module).down(subject).pattern);
        if (!run.host.solver.isConstraint(formula)) throw new Misfit(`${module.print(formula)} is not an SMT formula`);
        return run.host.solver.satisfiable(formula);
      }),
  };
}
