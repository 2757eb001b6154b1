// Reading the spaces of a state, and the history of their stores.
import type { ConstraintTerms } from "../../builtin/constraint-terms.js";
import type { Conjunct, Step } from "../../property/query.js";
import { conjunctsOf, showConstraint } from "../../solver/index.js";
import { elementsWith } from "../../term/bag.js";
import { argumentsOf } from "../../term/build.js";
import { type Node, type Term, isOp, argument, isNode } from "../../term/term.js";
import { type Origin, naturalKey, remembered, sortedBy } from "../shared/stores.js";
import type { Printer } from "./show.js";
import { showName } from "./space.js";
import type { Symbols } from "./symbols.js";

export class States {
  private readonly tellers = new WeakMap<readonly Step[], { readonly first: Map<string, number>; read: number }>();
  private readonly rank = remembered((path) => naturalKey(this.printer.namesOn(path).map(showName).join("\0")));

  constructor(
    private readonly symbols: Symbols,
    private readonly printer: Printer,
    private readonly terms: ConstraintTerms,
    private readonly firstSpaces: Term,
  ) {}

  agents(state: Term, path?: Term): Node[] {
    const { configuration, object, agent } = this.symbols;
    return elementsWith(configuration, state, object, path).filter((each) => argument(each, 1) === agent.constant);
  }

  /** Each space comes before its children. */
  agentsInOrder(state: Term): Node[] {
    return sortedBy(this.agents(state), (agent) => this.rank(argument(agent, 0)));
  }

  storeOf(agent: Node | undefined): Term {
    const { attributes, store, conjunction } = this.symbols;
    const found = agent && elementsWith(attributes, argument(agent, 2), store)[0];
    return found === undefined ? conjunction.unit! : argument(found, 0);
  }

  /** A space that does not exist has the empty store. */
  storeAt(state: Term, path: Term): Term {
    return this.storeOf(this.agents(state, path)[0]);
  }

  /** What the step told, if it is a tell. */
  private toldIn({ rule, subject }: Step): Term | undefined {
    if (rule !== "tell" || subject === undefined) return undefined;
    const { after, paused, tell } = this.symbols;
    const message = isOp(subject, after) || isOp(subject, paused) ? argument(subject, 1) : subject;
    const process = isNode(message) ? argumentsOf(message).find((each) => isOp(each, tell)) : undefined;
    return process && argument(process, 0);
  }

  origin(path: Term, trace: readonly Step[]): Origin {
    const space = this.printer.path(path);
    let given: Set<string> | undefined;
    return (conjunct): Conjunct => {
      const text = showConstraint(conjunct);
      given ??= new Set(conjunctsOf(this.storeAt(this.firstSpaces, path)).map(showConstraint));
      const step = given.has(text) ? undefined : this.firstTellers(trace).get(`${space} ${text}`);
      return step === undefined ? { text } : { text, step, toldBy: trace[step] };
    };
  }

  /** From a path and a conjunct to the index of the first step that told it there. */
  private firstTellers(trace: readonly Step[]): Map<string, number> {
    const index = this.tellers.get(trace) ?? { first: new Map<string, number>(), read: 0 };
    this.tellers.set(trace, index);
    for (; index.read < trace.length; index.read++) {
      const { space } = trace[index.read];
      const told = this.toldIn(trace[index.read]);
      for (const conjunct of told === undefined ? [] : conjunctsOf(this.terms.store([told]))) {
        const key = `${space} ${showConstraint(conjunct)}`;
        if (!index.first.has(key)) index.first.set(key, index.read);
      }
    }
    return index.first;
  }
}
