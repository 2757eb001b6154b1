// An interpreter of cells, mailboxes and races, written from docs/data.md. It shares no code with the product.
// A program has three spaces, each with the cells a and b and a mailbox of pairs, and the bound names x and y.

export const SPACES = ["/", "/p", "/q"] as const;
type Space = (typeof SPACES)[number];
type Bound = "x" | "y";

export type Value = number | "a" | "b" | Bound | "size(M)" | { sum: [Value, Value] };
export type Test = [Value, "==" | "<" | "!=", Value];

export type Action =
  | { kind: "wait"; length: number; next: Tree }
  | { kind: "ask"; test: Test; next: Tree }
  | { kind: "set"; a: Value; b?: Value; where?: Test; next: Tree }
  | { kind: "send"; fields: [Value, Value]; where?: Test; next: Tree }
  /** The first field is bound. The second is given, or any. */
  | { kind: "take"; binds: Bound; second?: Value; where?: Test; next: Tree };

export type Tree =
  | Action
  | { kind: "nil" }
  | { kind: "race"; actions: Action[] }
  | { kind: "within"; test: Test; length: number; next: Tree; late: Tree }
  | { kind: "both" | "coin"; sides: [Tree, Tree] }
  | { kind: "if"; test: Test; sides: [Tree, Tree] }
  | { kind: "let"; binds: Bound; values: Value[]; next: Tree }
  | { kind: "go"; target: Space; next: Tree }
  | { kind: "record"; value: Value };

/** A length is a constant, or the rate of an exponential. */
export type Timing = "constant" | "exponential";
const [TELL, ASK, MOVE] = [2, 3, 1];

const value = (e: Value): string =>
  typeof e === "object" ? `((${value(e.sum[0])} + ${value(e.sum[1])}) mod 3)` : `${e}`;
const test = ([left, operator, right]: Test): string => `${value(left)} ${operator} ${value(right)}`;

export function textOf(trees: readonly Tree[], timing: Timing): string {
  const length = (n: number): string => (timing === "constant" ? `${n}` : `Exp(${n})`);
  function text(tree: Tree): string {
    const rest = `${"where" in tree && tree.where ? ` where ${test(tree.where)}` : ""}${"next" in tree ? ` -> (${text(tree.next)})` : ""}`;
    switch (tree.kind) {
      case "nil":
        return "0";
      case "wait":
        return `wait ${length(tree.length)}${rest}`;
      case "ask":
        return `ask ${test(tree.test)}${rest}`;
      case "within":
        return `ask ${test(tree.test)} within ${length(tree.length)}${rest} else (${text(tree.late)})`;
      case "set":
        return `set a := ${value(tree.a)}${tree.b === undefined ? "" : `, b := ${value(tree.b)}`}${rest}`;
      case "send":
        return `send M(${tree.fields.map(value).join(", ")})${rest}`;
      case "take":
        return `take M(?${tree.binds}, ${tree.second === undefined ? "?" : value(tree.second)})${rest}`;
      case "race":
        return `race { ${tree.actions.map(text).join(", ")} }`;
      case "both":
        return tree.sides.map((side) => `(${text(side)})`).join(" || ");
      case "coin":
        return `exc { 1/4: ${text(tree.sides[0])}, 3/4: ${text(tree.sides[1])} }`;
      case "if":
        return `if ${test(tree.test)} then (${text(tree.sides[0])}) else (${text(tree.sides[1])})`;
      case "let": {
        const all = tree.values.map(value);
        return `let ${tree.binds} = ${all.length === 1 ? all[0] : `Discrete(${all.map((each) => `1/${all.length}: ${each}`).join(", ")})`}${rest}`;
      }
      case "go":
        return `go ${tree.target}${rest}`;
      case "record":
        return `record r = ${value(tree.value)}`;
    }
  }
  return `message M(first, second)
    duration tell ${length(TELL)}, ask ${length(ASK)}, in ${length(MOVE)}, out ${length(MOVE)}
    cell a = 0, b = 1 space p { cell a = 0, b = 1 } space q { cell a = 0, b = 1 }
    ${trees.map((tree, i) => `proc P${i}(x, y) = ${text(tree)} run P${i}(0, 2)`).join("\n")}
    run record r = 0`;
}

export interface Memory {
  a: number;
  b: number;
  box: [number, number][];
}

type Step = Action | Extract<Tree, { kind: "within" | "go" }>;

/** `left` is the time that an action under way has left, or its rate. */
interface Thread {
  space: Space;
  names: Record<Bound, number>;
  rivals: { step: Step; left?: number }[];
}

interface State {
  memories: Record<Space, Memory>;
  threads: Thread[];
}

type Place = Pick<Thread, "space" | "names">;

function evaluate(e: Value, at: Place, state: State): number {
  if (typeof e === "number") return e;
  if (typeof e === "object") return (evaluate(e.sum[0], at, state) + evaluate(e.sum[1], at, state)) % 3;
  const memory = state.memories[at.space];
  return e === "x" || e === "y" ? at.names[e] : e === "size(M)" ? memory.box.length : memory[e];
}

function holds(condition: Test | undefined, at: Place, state: State): boolean {
  if (condition === undefined) return true;
  const [left, right] = [evaluate(condition[0], at, state), evaluate(condition[2], at, state)];
  return condition[1] === "<" ? left < right : (left === right) === (condition[1] === "==");
}

const binding = ({ space, names }: Place, name: Bound, to: number): Place => ({
  space,
  names: { ...names, [name]: to },
});

const fitting = (take: Extract<Action, { kind: "take" }>, at: Place, state: State): number =>
  state.memories[at.space].box.findIndex(
    ([first, second]) =>
      (take.second === undefined || second === evaluate(take.second, at, state)) &&
      holds(take.where, binding(at, take.binds, first), state),
  );

interface Start {
  chance: number;
  threads: Thread[];
  recorded: number;
}

const together = (ones: Start[], others: Start[]): Start[] =>
  ones.flatMap((one) =>
    others.map((other) => ({
      chance: one.chance * other.chance,
      threads: [...one.threads, ...other.threads],
      recorded: one.recorded + other.recorded,
    })),
  );

/** The steps that take no time. */
function start(tree: Tree, at: Place, state: State): Start[] {
  const only = (threads: Thread[], recorded = 0): Start[] => [{ chance: 1, threads, recorded }];
  const scaled = (by: number, starts: Start[]): Start[] =>
    starts.map((each) => ({ ...each, chance: by * each.chance }));
  const thread = (steps: Step[]): Start[] =>
    only([{ space: at.space, names: at.names, rivals: steps.map((step) => ({ step })) }]);
  switch (tree.kind) {
    case "nil":
      return only([]);
    case "record":
      return only([], evaluate(tree.value, at, state));
    case "both":
      return together(start(tree.sides[0], at, state), start(tree.sides[1], at, state));
    case "coin":
      return tree.sides.flatMap((side, i) => scaled(i === 0 ? 1 / 4 : 3 / 4, start(side, at, state)));
    case "if":
      return start(tree.sides[holds(tree.test, at, state) ? 0 : 1], at, state);
    case "let":
      return tree.values.flatMap((each) =>
        scaled(1 / tree.values.length, start(tree.next, binding(at, tree.binds, evaluate(each, at, state)), state)),
      );
    case "go":
      return tree.target === at.space ? start(tree.next, at, state) : thread([tree]);
    default:
      return thread(tree.kind === "race" ? tree.actions : [tree]);
  }
}

/** Starts the clock of what has become enabled, and drops that of what no longer is. */
function review(state: State): State {
  for (const thread of state.threads) {
    for (const rival of thread.rivals) {
      const { step } = rival;
      if (step.kind === "within" && holds(step.test, thread, state))
        Object.assign(rival, { step: { ...step, kind: "ask" }, left: ASK });
      else if (step.kind === "within" || step.kind === "wait") rival.left ??= step.length;
      else if (step.kind === "go") rival.left ??= MOVE;
      else if (step.kind === "ask") rival.left ??= holds(step.test, thread, state) ? ASK : undefined;
      else if (step.kind === "take") rival.left = fitting(step, thread, state) >= 0 ? (rival.left ?? ASK) : undefined;
      else rival.left = holds(step.where, thread, state) ? (rival.left ?? TELL) : undefined;
    }
  }
  return state;
}

/** Changes the state, from which the thread has been taken. */
function perform(step: Step, at: Place, state: State): Start[] {
  const memory = state.memories[at.space];
  const of = (e: Value): number => evaluate(e, at, state);
  if (step.kind === "go") return start(step, { ...at, space: at.space === "/" ? step.target : "/" }, state);
  if (step.kind === "within") return start(step.late, at, state);
  if (step.kind === "set") [memory.a, memory.b] = [of(step.a), of(step.b ?? "b")];
  if (step.kind === "send") memory.box.push([of(step.fields[0]), of(step.fields[1])]);
  if (step.kind === "take") at = binding(at, step.binds, memory.box.splice(fitting(step, at, state), 1)[0][0]);
  return start(step.next, at, state);
}

export interface Answers {
  /** The means at the end of a run. */
  score: number;
  time: number;
  recorded: number;
  /** The memories of every state that can be reached, as JSON. */
  memories: Set<string>;
}

/** A number that few different endings share. */
export const SCORE = `(if stuck then 1 else 0) + ${SPACES.map((s, i) => `${i + 1} * value(${s}, a * a + 3 * b + 7 * size(M) + a * b)`).join(" + ")}`;

const scoreOf = ({ memories, threads }: State): number =>
  SPACES.reduce(
    (sum, s, i) => {
      const { a, b, box } = memories[s];
      return sum + (i + 1) * (a * a + 3 * b + 7 * box.length + a * b);
    },
    Number(threads.length > 0),
  );

/** Undefined if there are more states than `most`. */
export function answersOf(trees: readonly Tree[], timing: Timing, most: number): Answers | undefined {
  type Means = [score: number, time: number, recorded: number];
  const known = new Map<string, Means>();
  const memories = new Set<string>();
  const copy = ({ memories, threads }: State): State => ({
    memories: structuredClone(memories),
    threads: threads.map((each) => ({ ...each, rivals: each.rivals.map((rival) => ({ ...rival })) })),
  });

  function after(state: State, starts: Start[], share: number, into: Means): void {
    for (const { chance, threads, recorded } of starts) {
      const means = meansOf(review(copy({ ...state, threads: [...state.threads, ...threads] })));
      means.forEach((mean, i) => (into[i] += share * chance * (mean + (i === 2 ? recorded : 0))));
    }
  }

  function meansOf(state: State): Means {
    const key = JSON.stringify([state.memories, state.threads.map((each) => JSON.stringify(each)).sort()]);
    if (known.has(key) || known.size > most) return known.get(key) ?? [0, 0, 0];
    memories.add(JSON.stringify(state.memories));
    const running = state.threads.flatMap(({ rivals }, i) =>
      rivals.flatMap(({ step, left }) => (left === undefined ? [] : { i, step, left })),
    );
    const [soonest, rate] = [
      Math.min(...running.map(({ left }) => left)),
      running.reduce((sum, { left }) => sum + left, 0),
    ];
    const next = running.filter(({ left }) => timing === "exponential" || left === soonest);
    const means: Means =
      next.length === 0 ? [scoreOf(state), 0, 0] : [0, timing === "constant" ? soonest : 1 / rate, 0];
    for (const { i, step, left } of next) {
      const changed = copy(state);
      const [thread] = changed.threads.splice(i, 1);
      for (const rival of changed.threads.flatMap(({ rivals }) => rivals))
        if (timing === "constant" && rival.left !== undefined) rival.left -= soonest;
      after(changed, perform(step, thread, changed), timing === "constant" ? 1 / next.length : left / rate, means);
    }
    known.set(key, means);
    return means;
  }

  const blank = (): Memory => ({ a: 0, b: 1, box: [] });
  const first: State = { memories: { "/": blank(), "/p": blank(), "/q": blank() }, threads: [] };
  const means: Means = [0, 0, 0];
  after(
    first,
    trees.map((tree) => start(tree, { space: "/", names: { x: 0, y: 2 } }, first)).reduce(together),
    1,
    means,
  );
  return known.size > most ? undefined : { score: means[0], time: means[1], recorded: means[2], memories };
}
