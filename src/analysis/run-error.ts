import { InputError } from "../diagnostic/errors.js";
import type { Step } from "../property/query.js";
import type { Simulator, StateDescription, TransitionSystem } from "./transition-system.js";

const LONGEST_STATE = 400;
const LONGEST_TRACE = 40;

function summary(state: StateDescription): string {
  const { term, spaces = {}, cells = {}, mailboxes = {}, variables = {}, inputs = {}, pending = [], blocked } = state;
  const processes = [...pending, ...blocked].map(({ process }) => process);
  const parts = [
    ...Object.entries(inputs).map(([name, value]) => `the input ${name} is ${value}`),
    ...Object.entries(cells).map(([path, values]) => {
      const texts = Object.entries(values).map(([name, value]) => `${name} = ${value}`);
      return `${path} has ${texts.join(", ")}`;
    }),
    ...Object.entries(mailboxes).map(([path, messages]) => `${path} has ${messages.slice(0, 20).join(", ")}`),
    ...Object.entries(spaces).map(([path, store]) => `${path} holds ${store.join(" and ") || "true"}`),
    ...Object.entries(variables).map(([name, value]) => `${name} = ${value}`),
    ...(processes.length === 0 ? [] : [`the processes are ${processes.join(", ")}`]),
  ];
  const text = term ?? parts.join("; ");
  return text.length > LONGEST_STATE ? `${text.slice(0, LONGEST_STATE)}…` : text;
}

function stateOf(system: TransitionSystem, simulator: Simulator): string {
  try {
    const state = summary(system.describe(simulator));
    return `, at time ${+simulator.time.toPrecision(6)}.${state && ` The state: ${state}`}`;
  } catch {
    // The fault may be in just what describes a state, such as an `observe` or the model's clock.
    return ".";
  }
}

/** The error, with a last line in its hint that says where it arose. `index` counts the runs of an estimate from 0. */
export function errorInRun(
  error: InputError,
  system: TransitionSystem,
  simulator: Simulator,
  seed: number,
  index?: number,
): InputError {
  const place = `This arose ${index === undefined ? "" : `in run ${index} `}with --seed ${seed}${stateOf(system, simulator)}`;
  return placed(error, place);
}

/** The same for an error on the way out of a state of a graph, which `describe` gives and `trace` leads to. */
export function errorInState(error: InputError, describe: () => StateDescription, trace: () => Step[]): InputError {
  try {
    const [state, steps] = [summary(describe()), trace().filter(({ rule }) => rule !== "tick")];
    const lines = steps.slice(-LONGEST_TRACE).map(({ rule, space, process }) => `\n  ${rule}  ${space}  ${process}`);
    const which = steps.length > LONGEST_TRACE ? `The last ${LONGEST_TRACE} of the ${steps.length} steps` : "The steps";
    const way = steps.length === 0 ? "" : `\n${which} that lead there:${lines.join("")}`;
    return placed(error, `This arose in a step from the state: ${state}${way}`);
  } catch {
    return error;
  }
}

export const placed = ({ message, span, hint }: InputError, place: string): InputError =>
  new InputError(message, span, hint === undefined ? place : `${hint}\n${place}`);

/** For a run that has used up its steps by this time. Only a horizon before that time ends it sooner. */
export function stepsAdvice(time: number, until = Infinity): string {
  if (time === 0) return "no time has passed, so no horizon can end it; raise --max-steps if it does end";
  const horizon = until === Infinity ? "set a horizon with --until" : "lower --until";
  return `raise --max-steps, or ${horizon} (it got to time ${+time.toPrecision(3)})`;
}
