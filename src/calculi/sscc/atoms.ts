// What a property can say of an sscc state: the functions on stores.
import { EPISTEMIC } from "../../property/epistemic.js";
import { type Context, type Domain, type Meaning, type Vocabulary, needsOf } from "../../property/meaning.js";
import { showGroup } from "../../property/quantifiers.js";
import type { Reason, StateView, Step } from "../../property/query.js";
import { Coalitions, conjunctsOf } from "../../solver/index.js";
import type { Call } from "../../syntax/expression.js";
import { float } from "../../term/literal.js";
import { isQid, qidName } from "../../term/literal.js";
import { equal } from "../../term/order.js";
import { TermTable } from "../../term/table.js";
import { type Term, argument } from "../../term/term.js";
import { SOLVER, refuseVariable } from "../shared/constraints.js";
import { checkCount } from "../shared/definitions.js";
import { type Origin, whyInconsistent } from "../shared/stores.js";
import type { Calculus } from "./calculus.js";
import { DataAtoms } from "./data-atoms.js";
import { type Facts, factsOf } from "./facts.js";
import { Groups, OF_PATHS } from "./groups.js";

const FORMS = new Map([
  ["knows", ["s", "c"]],
  ["inconsistent", ["s"]],
  ["empty", ["s"]],
  ["same", ["s", "t"]],
  ["pooled", ["G", "c"]],
  ["smallest", ["G", "c"]],
]);

/** The reasons for a `smallest` list no more than these. */
const MOST_COALITIONS = 256;
const MOST_REMEMBERED = 100_000;

const SOLVING: Meaning = { type: "any", evaluate: () => true, reads: [SOLVER] };

const because =
  (reasons: (state: StateView, trace: readonly Step[]) => Reason[]): Meaning["explain"] =>
  (state, into) => {
    if (into.trace !== undefined) into.reasons.push(...reasons(state, into.trace));
  };

export function vocabularyOf(calculus: Calculus): Vocabulary {
  const { model, rules, printer, states } = calculus;
  const groups = new Groups(calculus);
  const data = new DataAtoms(calculus, (expression, context) => groups.space(expression, context));
  const { solver, poll } = rules.host;

  const storesOf = (group: Domain, state: StateView): Term[] =>
    group.members(state).map((path) => states.storeAt(state.term, path));

  function ofStores({ callee, args }: Call, context: Context): Meaning {
    const spaces = args.map((each) => groups.space(each, context));
    const store = (state: StateView, i = 0): Term => states.storeAt(state.term, spaces[i].evaluate(state));
    // Stores only grow, unless the rules were edited.
    const grows = rules.stock && spaces.every(({ rises, falls }) => rises && falls);
    const about = { ...needsOf(...spaces, SOLVING), type: "boolean" as const };
    if (callee.name === "same")
      return { ...about, evaluate: (state) => solver.equivalent(store(state), store(state, 1)) };
    if (callee.name === "empty") {
      const falls = grows && !model.survey.constructs.has("local");
      return { ...about, evaluate: (state) => solver.valid(store(state)), falls };
    }
    return {
      ...about,
      evaluate: (state) => !solver.satisfiable(store(state)),
      rises: grows,
      explain: because((state, trace) => {
        const path = spaces[0].evaluate(state);
        return whyInconsistent(solver, printer.path(path), store(state), states.origin(path, trace));
      }),
    };
  }

  /** `knows` is `pooled` of one space, but for the braces in its reasons. */
  function pooled(group: Domain, facts: Facts, inBraces: boolean): Meaning {
    return {
      ...needsOf(...group.parts, SOLVING, ...facts.parts),
      type: "boolean",
      evaluate: (state) => facts.of(state).isKnownBy(storesOf(group, state)),
      rises: rules.stock && group.grows && facts.isFixed,
      explain: because((state, trace) => {
        const [paths, stores] = [group.members(state), storesOf(group, state)];
        const held = stores.map(conjunctsOf);
        const origins = paths.map((path) => states.origin(path, trace));
        const origin: Origin = (conjunct) =>
          origins[
            Math.max(
              0,
              held.findIndex((all) => all.some((each) => equal(each, conjunct))),
            )
          ](conjunct);
        const where = showGroup(paths, group);
        return [facts.of(state).why(inBraces && paths.length === 1 ? `{${where}}` : where, stores, origin)];
      }),
    };
  }

  function smallest(group: Domain, facts: Facts): Meaning {
    let numbers = new TermTable();
    const sizes = new Map<string, Term>();
    let last: { key: string; search: Coalitions } | undefined;
    const keyIn = (state: StateView): string =>
      [facts.of(state).key, ...storesOf(group, state)].map((each) => numbers.intern(each)).join();
    const searchIn = (state: StateView): Coalitions => {
      const stores = storesOf(group, state);
      return new Coalitions(stores.length, facts.of(state).among(stores), poll);
    };
    return {
      ...needsOf(...group.parts, SOLVING, ...facts.parts),
      type: "number",
      evaluate(state): Term {
        if (sizes.size >= MOST_REMEMBERED) {
          sizes.clear();
          [numbers, last] = [new TermTable(), undefined];
        }
        // With unknown inputs, the answer also depends on the state's condition.
        if (model.inputs?.conditions) return searchIn(state).smallest()?.length ?? float(Infinity);
        const key = keyIn(state);
        if (!sizes.has(key)) {
          const search = searchIn(state);
          sizes.set(key, search.smallest()?.length ?? float(Infinity));
          last = { key, search };
        }
        return sizes.get(key)!;
      },
      falls: rules.stock && group.grows && facts.isFixed,
      explain: because((state) => {
        const search = last?.key === keyIn(state) ? last.search : searchIn(state);
        last = undefined;
        const { coalitions, complete } = search.list(MOST_COALITIONS);
        const paths = group.members(state);
        const listed = coalitions.map((members) => members.map((member) => group.show(paths[member])));
        const about = { space: showGroup(paths, group), constraint: facts.of(state).text };
        return [{ kind: "coalitions", ...about, groups: listed, ...(!complete && { more: true as const }) }];
      }),
    };
  }

  function atom(call: Call, context: Context): Meaning | undefined {
    const { callee, args, span } = call;
    const form = FORMS.get(callee.name);
    if (form === undefined) return undefined;
    checkCount(`${callee.name}(${form.join(", ")})`, form.length, args, span);
    if (form[1] !== "c") return ofStores(call, context);
    if (callee.name === "knows") {
      const space = groups.space(args[0], context);
      return pooled(groups.single(space), factsOf(calculus, data, args[1], context), false);
    }
    const [group, facts] = [context.group(args[0]), factsOf(calculus, data, args[1], context)];
    return callee.name === "pooled" ? pooled(group, facts, true) : smallest(group, facts);
  }

  return {
    meaning(expression, context): Meaning | undefined {
      refuseVariable(expression, model.variables, "knows(/, ");
      const ofCall = expression.kind === "call" ? atom(expression, context) : undefined;
      return ofCall ?? groups.meaning(expression, context) ?? data.meaning(expression, context);
    },
    group: (expression, context) => groups.group(expression, context),
    below: (left, expression, context) => groups.below(left, expression, context),
    functions: [...FORMS.keys(), ...OF_PATHS, ...EPISTEMIC, "value", "size", "total", "abs", "min", "max"],
    records: () => model.survey.records,
    promotion: model.promotion,
    show: (value) => (model.paths.has(value) ? model.paths.show(value) : isQid(value) ? qidName(value) : undefined),
    labels: () => rules.labels(),
    members: {
      type: "space",
      persist: rules.stock,
      of: (state) => states.agents(state.term).map((agent) => argument(agent, 0)),
      show: groups.show,
    },
  };
}
