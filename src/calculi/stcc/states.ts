// How the states and steps of stcc are read: the atom `knows`, and the presentation.
import type { StateDescription } from "../../analysis/transition-system.js";
import type { Meaning, Vocabulary } from "../../property/meaning.js";
import type { StateView, Step } from "../../property/query.js";
import { conjunctsOf, showConstraint } from "../../solver/index.js";
import type { Presentation } from "../../system/index.js";
import { elementsWith } from "../../term/bag.js";
import { make } from "../../term/build.js";
import { type Term, isNode, isOp, argument } from "../../term/term.js";
import { SOLVER, type Variables, refuseVariable, type Constraints } from "../shared/constraints.js";
import { checkCount } from "../shared/definitions.js";
import type { Questions } from "../shared/questions.js";
import type { Rules } from "../shared/rules.js";
import { type Origin, conjunctTexts, inNaturalOrder, whyInconsistent, whyKnown } from "../shared/stores.js";
import type { Inputs } from "./inputs.js";
import { showProcess } from "./show.js";
import { type Symbols, operandsOf } from "./symbols.js";
import type { Process } from "./syntax.js";

/** The one store is shown as that of a root space. */
const SPACE = "/";

const TELLS = ["immtell", "input"];

/** The numbers of local variables change at the end of a unit. */
const unnumbered = (text: string): string => text.replace(/'\d+/g, "'");

export class States {
  constructor(
    private readonly rules: Rules,
    private readonly symbols: Symbols,
    private readonly constraints: Constraints<Process>,
    private readonly inputs: Inputs,
  ) {}

  vocabulary(variables: Variables): Vocabulary {
    return {
      meaning: (expression, context): Meaning | undefined => {
        refuseVariable(expression, variables, "knows(");
        if (expression.kind !== "call" || expression.callee.name !== "knows") return undefined;
        checkCount("knows(c)", 1, expression.args, expression.span);
        const known = this.constraints.inProperty(expression.args[0], context);
        return {
          type: "boolean",
          reads: [SOLVER],
          evaluate: ({ term }) => this.rules.host.solver.entails(this.storeOf(term), known()),
          explain: (state, { trace, reasons }): void => {
            if (trace !== undefined)
              reasons.push(
                whyKnown(this.rules.host.solver, SPACE, this.storeOf(state.term), known(), this.origin(state, trace)),
              );
          },
        };
      },
      functions: ["knows"],
      labels: () => this.rules.labels(),
    };
  }

  /** `solves` says that the solver is loaded. Without it, no store is examined for inconsistency. */
  presentation(questions: Questions<Process>, solves: boolean): Presentation {
    const { configuration, after, resume, delay, ended } = this.symbols;
    const leftIn = (state: Term): Term[] =>
      elementsWith(configuration, state, after)
        .filter((each) => isOp(argument(each, 1), resume))
        .flatMap((each) => operandsOf(this.processIn(each), this.symbols));
    return {
      ownDelays: {
        pendingIn: (state) =>
          [...new Set(leftIn(state).flatMap((each) => (isOp(each, delay) ? [this.show(each)] : [])))].map(unnumbered),
        endedBy: ({ subject }): string | undefined => {
          const process = this.processIn(subject);
          return isOp(process, ended) ? unnumbered(this.show(argument(process, 0))) : undefined;
        },
      },
      describe: (state, trace): StateDescription => {
        const store = this.storeOf(state.term);
        const pending = leftIn(state.term)
          .flatMap((each) => this.spelt(each))
          .map((each) => this.show(each));
        return {
          spaces: { [SPACE]: conjunctTexts(store) },
          blocked: [],
          observed: questions.observedIn(state),
          pending: inNaturalOrder(pending, String).map((process) => ({ space: SPACE, process })),
          ...(solves &&
            trace !== undefined && {
              reasons: whyInconsistent(this.rules.host.solver, SPACE, store, this.origin(state, trace)),
            }),
        };
      },
      step: ({ subject }) => ({ space: SPACE, process: this.show(this.processIn(subject)) }),
      stuck: () => false,
      solutionKey: (state) => JSON.stringify(conjunctTexts(this.storeOf(state.term))),
      explains: (step) => TELLS.includes(step.rule),
    };
  }

  /** The agenda waits under a `next`, and so does each input that it stands for. */
  private spelt(process: Term): Term[] {
    const { next } = this.symbols;
    return isOp(process, next) ? this.inputs.spelt(argument(process, 0)).map((each) => make(next, [each])) : [process];
  }

  private show(process: Term): string {
    return showProcess(process, this.symbols, this.inputs, (term) => this.rules.loaded.print(term));
  }

  private processIn(message: Term): Term {
    const { after, skip } = this.symbols;
    const inner = isOp(message, after) ? argument(message, 1) : message;
    const first = isNode(inner) && inner.op.arity > 0 ? argument(inner, 0) : undefined;
    return first !== undefined && isNode(first) && first.op.kind === skip.kind ? first : inner;
  }

  /** What the step told, if it is a tell or an input. */
  private toldIn({ rule, subject }: Step): Term | undefined {
    if (!TELLS.includes(rule) || subject === undefined) return undefined;
    const process = this.processIn(subject);
    if (isOp(process, this.symbols.input)) return argument(process, 1);
    return isOp(process, this.symbols.tell) ? argument(process, 0) : undefined;
  }

  private storeOf(state: Term): Term {
    const { configuration, store, conjunction } = this.symbols;
    const [message] = elementsWith(configuration, state, store);
    return message === undefined ? conjunction.unit! : argument(message, 0);
  }

  /** A conjunct of this unit's store was told in this unit, so the last step that told it is the one. */
  private origin(state: StateView, trace: readonly Step[]): Origin {
    const { terms } = this.constraints;
    return (conjunct) => {
      const text = showConstraint(conjunct);
      const step = trace.findLastIndex((each) => {
        const told = this.toldIn(each);
        const texts = told === undefined ? [] : conjunctsOf(terms.store([told])).map(showConstraint);
        return texts.map(unnumbered).includes(unnumbered(text));
      });
      if (step < 0) return { text };
      // A run without a trace keeps only the first of the steps that read alike.
      const unit = Math.floor(state.time);
      const isEarlier = trace[step].time !== undefined && trace[step].time < unit;
      return isEarlier ? { text, toldBy: { ...trace[step], time: unit } } : { text, step, toldBy: trace[step] };
    };
  }
}
