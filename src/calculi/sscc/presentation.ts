// How the states and steps of sscc are shown.
import type { Blocked, StateDescription } from "../../analysis/transition-system.js";
import { InputError } from "../../diagnostic/errors.js";
import { needsGraph } from "../../property/epistemic.js";
import type { Reason, StateView, Step } from "../../property/query.js";
import { showConstraint } from "../../solver/index.js";
import type { Presentation } from "../../system/index.js";
import { elementsWith } from "../../term/bag.js";
import { argumentsOf } from "../../term/build.js";
import { type Node, type Term, isNode, isOp, argument } from "../../term/term.js";
import type { Questions } from "../shared/questions.js";
import { conjunctTexts, inNaturalOrder, remembered, whyInconsistent } from "../shared/stores.js";
import type { Calculus } from "./calculus.js";
import { DataDescriptions } from "./describe-data.js";
import { showName } from "./space.js";
import type { Process } from "./tree.js";

/** Each conflict and each witness costs several solver queries. */
const MOST_EXPLAINED = 100;

/** `solves` says that the solver is loaded. Without it, no store is examined for inconsistency. */
export function presentationOf(calculus: Calculus, questions: Questions<Process>, solves: boolean): Presentation {
  const { rules, symbols, printer, states } = calculus;
  const { configuration, object, after, paused } = symbols;
  const data = calculus.memories && new DataDescriptions(calculus, calculus.memories);
  const messageOps = rules.signature.ops.filter(
    (op) => op.kind === configuration.kind && ![configuration, object, after, paused].includes(op),
  );
  const elements = (state: Term, ops: typeof messageOps): Node[] =>
    ops.flatMap((op) => (op.constant === configuration.unit ? [] : elementsWith(configuration, state, op)));

  /** An edited copy of the rules may have messages of its own, and rules that take none. */
  function locate(subject: Term): { path: Term; process?: Term; rest?: Term } {
    const message = isOp(subject, after) || isOp(subject, paused) ? argument(subject, 1) : subject;
    const [first, second, ...more] = data?.partsOf(message) ?? (isNode(message) ? argumentsOf(message) : []);
    const path = isOp(first, symbols.inside) ? first : symbols.root.constant!;
    const isProcess = more.length === 0 && first !== undefined && second !== undefined && isNode(second);
    return isProcess && second.op.kind === symbols.nil.kind ? { path, process: second } : { path, rest: message };
  }

  function shown(subject: Term): { space: string; process: string } {
    const { path, process, rest } = locate(subject);
    if (isOp(subject, calculus.memories?.data.unopposed)) return { space: printer.path(path), process: "race { }" };
    return { space: printer.path(path), process: process ? printer.process(process) : printer.term(rest!) };
  }

  function inOrder<T extends { space: string; process: string }>(items: T[]): T[] {
    return inNaturalOrder(items, ({ space, process }) => `${space.replaceAll("/", "\x01")}\0${process}`);
  }

  function blocked(message: Node, state: Term, explains: boolean): Blocked {
    const { path, process } = locate(message);
    const because = (reason: string): Blocked => ({ ...shown(message), reason });
    const waiting = data?.whyBlocked(message, state, explains);
    if (waiting !== undefined) return { ...shown(message), ...waiting };
    if (process === undefined || !isNode(process) || message.op === symbols.due) {
      return because(message.op === symbols.due ? "no rule completes this action" : "no rule takes this message");
    }
    if (process.op === symbols.out) {
      const [name, wanted] = [printer.namesOn(path).at(-1), showName(argument(process, 1))];
      if (name === undefined) return because("the root has no parent to go out to");
      if (showName(name) !== wanted) return because(`this space is named ${showName(name)}, not ${wanted}`);
    }
    const isWatch = process.op === symbols.watch && states.agents(state).length === 1;
    if (!isWatch && message.op !== symbols.waiting) return because("no rule starts this process");
    const guard = argument(process, 0);
    const reason = `${isWatch ? "has no neighbour, and " : ""}waits for ${showConstraint(guard)}`;
    const values = explains ? calculus.rules.host.solver.witness(states.storeAt(state, path), guard) : undefined;
    return values === undefined ? because(reason) : { ...because(reason), witness: values };
  }

  const leftOutOfRuns = [...questions.observations].flatMap(([name, atom]) => {
    if (!needsGraph(atom)) return [];
    const { span } = calculus.model.definitions.observed(name)!.expression;
    const hint = `Ask sscc ${atom.flow ? "exact" : "search, check or exact"} about ${name}.`;
    return new InputError(`a run has no value for ${name}, which needs all the reachable states`, span, hint);
  });

  const pathText = remembered((path) => printer.path(path));
  const spacesOf = (agents: readonly Node[]): Record<string, string[]> =>
    Object.fromEntries(agents.map((agent) => [pathText(argument(agent, 0)), conjunctTexts(states.storeOf(agent))]));

  return {
    describe(state: StateView, trace?: readonly Step[]): StateDescription {
      const { term } = state;
      if (Number.isFinite(state.steps)) leftOutOfRuns.forEach((warning) => rules.host.warn(warning));
      const agents = states.agentsInOrder(term);
      const explains = solves && trace !== undefined;
      const messages = elements(term, messageOps).map((message) => ({ ...shown(message), message }));
      const reasons: Reason[] = [];
      for (const agent of explains ? agents : []) {
        if (reasons.length === MOST_EXPLAINED) break;
        const path = argument(agent, 0);
        reasons.push(
          ...whyInconsistent(
            calculus.rules.host.solver,
            printer.path(path),
            states.storeOf(agent),
            states.origin(path, trace!),
          ),
        );
      }
      return {
        spaces: spacesOf(agents),
        ...data?.of(agents),
        blocked: inOrder(messages).map(({ message }, i) => blocked(message, term, explains && i < MOST_EXPLAINED)),
        observed: questions.observedIn(state),
        pending: inOrder(elements(term, [after, paused]).map(shown)),
        ...(explains && { reasons }),
      };
    },
    step: ({ subject }) => shown(subject),
    stuck: (term) => elements(term, messageOps).length > 0,
    solutionKey(state) {
      const agents = states.agentsInOrder(state.term);
      return JSON.stringify([spacesOf(agents), data?.of(agents)]);
    },
    explains: (step) => step.rule === "tell",
  };
}
