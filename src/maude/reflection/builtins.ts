// Binds the hooks of theories/meta-level.maude.
import type { Builtin, Builtins, Run } from "../../rewrite/run.js";
import { isQid, qidName } from "../../term/literal.js";
import type { Term } from "../../term/term.js";
import type { FlatModule } from "../module/flat.js";
import { InvalidMetaTerm } from "./constructors.js";
import { unquoted } from "./identifiers.js";
import { matchingBuiltins } from "./matching.js";
import { type MetaBuiltin, type MetaBuiltins, type Modules, Reflection } from "./reflection.js";
import { rewritingBuiltins } from "./rewriting.js";
import { selectorBuiltins } from "./selectors.js";
import { sortBuiltins } from "./sorts.js";
import { strategyBuiltins } from "./strategies.js";
import { termOrderBuiltins } from "./term-order.js";
import { textBuiltins } from "./text.js";
import { PARTS, type UpModule, upView } from "./up-modules.js";

const ascent =
  (part: (module: UpModule) => Term): MetaBuiltin =>
  (reflection) =>
  (name, flattened = false) => {
    const { meta } = reflection;
    if (typeof flattened !== "boolean") return meta.reject(flattened, "true or false");
    return part(reflection.named(unquoted(meta.text(name)), flattened));
  };

const ascentBuiltins: MetaBuiltins = {
  ...Object.fromEntries(PARTS.map((part) => [`up-${part}`, ascent((module) => module.part(part))])),
  "up-module": ascent((module) => module.term),
  "up-view": (reflection) => (name) => {
    const { meta, modules } = reflection;
    return reflection.found(() => upView(meta, modules.database, unquoted(meta.text(name))));
  },
  module: ({ meta }) => {
    const known = new Map<string, Term>();
    return (name) => {
      if (!isQid(name)) return undefined;
      let module = known.get(qidName(name));
      if (module === undefined) {
        module = meta.build("sth", name, meta.build("including", name), ...PARTS.slice(1).map(() => []));
        known.set(qidName(name), module);
      }
      return module;
    };
  },
  ...termOrderBuiltins,
  up: (reflection, op) => (term) => reflection.own.up.term(term, op.declarations[0].domain[0].kind),
  down: (reflection, op) => (term) => reflection.run.evaluate(reflection.own.down.inKind(term, op.kind)),
};

const DRAWING_MODULES = ["CHANCE", "DURATION"];
/** The hooks that apply statements. */
const COMPUTING = "down reduce rewrite frewrite apply xapply match xmatch srewrite".split(" ");

/** For the runs of the module `own`. */
export function reflectionBuiltins(own: FlatModule, modules: Modules): Builtins {
  const create = (run: Run): Reflection => new Reflection(run, own, modules);
  const bind =
    (name: string, builtin: MetaBuiltin): Builtin =>
    (run, op) => {
      const code = builtin(run.resource(create), op);
      return (...args) => {
        try {
          return code(...args);
        } catch (error) {
          if (!(error instanceof InvalidMetaTerm)) throw error;
          modules.warn(`${op.name} failed: ${error.message}`);
          return name === "down" ? args[1] : undefined;
        }
      };
    };
  const tables = [
    ascentBuiltins,
    selectorBuiltins,
    rewritingBuiltins,
    matchingBuiltins,
    sortBuiltins,
    strategyBuiltins,
    textBuiltins,
  ];
  const entries = tables.flatMap((table) => Object.entries(table));
  const bound = Object.fromEntries(entries.map(([name, builtin]) => [`meta-${name}`, bind(name, builtin)]));
  // Which module a call is given is known only as it runs, so any that has been loaded may be the one.
  if (DRAWING_MODULES.some((name) => modules.database.has(name)))
    for (const name of COMPUTING) bound[`meta-${name}`].effect = true;
  return bound;
}
