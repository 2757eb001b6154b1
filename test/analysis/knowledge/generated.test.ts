// Generated models over three Boolean variables, so that a store is a truth table and the oracle needs no solver.
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { load, type Model, type StateDescription } from "../../../src/index.js";

vi.setConfig({ testTimeout: 600_000 });

const seed = Number(process.env.SEED ?? 16);
const rounds = Number(process.env.SSCC_ROUNDS ?? 1);

/** Bit `i` of a table says whether the constraint holds where A, B and C are the bits of `i`. */
const [A, B, C, ALL] = [0xaa, 0xcc, 0xf0, 0xff];
const TABLES: Record<string, number> = {
  A,
  B,
  C,
  "not A": ALL ^ A,
  "A or B": A | B,
  "B or A": A | B,
  "A implies B": (ALL ^ A) | B,
  "B xor C": B ^ C,
  "A or not A": ALL,
  "not C": ALL ^ C,
};
const constraints = fc.constantFrom(...Object.keys(TABLES));
const tableOf = (store: readonly string[]): number => store.reduce((table, text) => table & TABLES[text], ALL);

const SPACES = ["/a", "/b", "/c"];
const spaces = fc.constantFrom(...SPACES);

const actions = fc.oneof(
  { weight: 3, arbitrary: constraints.map((text) => `tell(${text})`) },
  { weight: 1, arbitrary: fc.constantFrom("set n := 1", "set n := 1 - n", "send Note(1)", "send Note(2)") },
);
const placed = fc.tuple(actions, spaces).map(([action, space]) => `(${action}) in ${space.slice(1)}`);
const reaction = fc
  .tuple(spaces, constraints, spaces, actions)
  .map(
    ([from, guard, to, action]) =>
      `(exc { 1/2: 0, 1/2: tell(${guard}) } || ask ${guard} -> go ${to} -> ${action}) in ${from.slice(1)}`,
  );
const processes = fc.oneof(
  placed,
  reaction,
  reaction,
  fc.tuple(placed, placed).map(([p, q]) => `exc { 1/4: ${p}, 3/4: ${q} }`),
);

interface Generated {
  readonly runs: string[];
  readonly sees: string[][];
}

const models: fc.Arbitrary<Generated> = fc.record({
  runs: fc.array(processes, { minLength: 2, maxLength: 3 }),
  sees: fc.array(fc.subarray(SPACES, { maxLength: 1 }), { minLength: 3, maxLength: 3 }),
});

function modelOf({ runs, sees }: Generated): Promise<Model> {
  const blocks = SPACES.map(
    (path, i) => `space ${path.slice(1)} { cell n = 0 ${sees[i].map((each) => `sees ${each}`)} }`,
  );
  const head = "var A, B, C : Bool message Note(k) duration tell Exp(1), ask Exp(2), in 0, out 0";
  return load([head, ...blocks, ...runs.map((each) => `run ${each}`)].join("\n"), { language: "sscc" });
}

type Formula =
  | { kind: "knows"; space: string; constraint: string }
  | { kind: "set"; space: string }
  | { kind: "not"; of: Formula }
  | { kind: "or"; of: Formula; other: Formula }
  | { kind: "infers" | "common"; group: string[]; of: Formula };

const groups = fc.subarray(SPACES, { minLength: 1 });
const kind = <K extends string>(...names: K[]): fc.Arbitrary<K> => fc.constantFrom(...names);

function formulas(depth: number): fc.Arbitrary<Formula> {
  const atoms = fc.oneof(
    { weight: 3, arbitrary: fc.record({ kind: kind("knows"), space: spaces, constraint: constraints }) },
    { weight: 1, arbitrary: fc.record({ kind: kind("set"), space: spaces }) },
  );
  if (depth === 0) return fc.oneof(atoms, fc.record({ kind: kind("not"), of: atoms }));
  const of = formulas(depth - 1);
  const inner = fc.oneof(of, fc.record({ kind: kind("not"), of }), fc.record({ kind: kind("or"), of, other: atoms }));
  return fc.record({ kind: kind("infers", "infers", "common"), group: groups, of: inner });
}

function textOf(formula: Formula): string {
  if (formula.kind === "knows") return `knows(${formula.space}, ${formula.constraint})`;
  if (formula.kind === "set") return `(value(${formula.space}, n) == 1)`;
  if (formula.kind === "not") return `(not ${textOf(formula.of)})`;
  if (formula.kind === "or") return `(${textOf(formula.of)} or ${textOf(formula.other)})`;
  return `${formula.kind}({${formula.group}}, ${textOf(formula.of)})`;
}

type World = Pick<StateDescription, "spaces" | "cells" | "mailboxes">;

const keyOf = ({ spaces, cells, mailboxes }: World): string => JSON.stringify([spaces, cells, mailboxes]);

/** The definitions, word for word. */
class Naive {
  private readonly known = new Map<Formula, Map<string, boolean>>();

  constructor(
    private readonly model: Generated,
    readonly worlds: readonly World[],
  ) {}

  view(world: World, space: string): string {
    const seen = [space, ...this.model.sees[SPACES.indexOf(space)]];
    return seen
      .map((path) => `${tableOf(world.spaces![path])} ${world.cells![path].n} ${world.mailboxes?.[path]}`)
      .join();
  }

  /** By the length of the shortest chain to them. */
  circles(world: World, group: readonly string[]): World[][] {
    const circles = [[world]];
    for (let rest = this.worlds.filter((each) => keyOf(each) !== keyOf(world)); ;) {
      const views = new Set(circles.at(-1)!.flatMap((each) => group.map((space) => space + this.view(each, space))));
      const next = rest.filter((each) => group.some((space) => views.has(space + this.view(each, space))));
      if (next.length === 0) return circles;
      circles.push(next);
      rest = rest.filter((each) => !next.includes(each));
    }
  }

  holds(formula: Formula, world: World): boolean {
    const known = this.known.get(formula) ?? new Map<string, boolean>();
    this.known.set(formula, known);
    if (!known.has(keyOf(world))) known.set(keyOf(world), this.decide(formula, world));
    return known.get(keyOf(world))!;
  }

  private decide(formula: Formula, world: World): boolean {
    if (formula.kind === "knows") return (tableOf(world.spaces![formula.space]) & ~TABLES[formula.constraint]) === 0;
    if (formula.kind === "set") return world.cells![formula.space].n === 1;
    if (formula.kind === "not") return !this.holds(formula.of, world);
    if (formula.kind === "or") return this.holds(formula.of, world) || this.holds(formula.other, world);
    const isAlike = (other: World): boolean =>
      formula.group.every((space) => this.view(other, space) === this.view(world, space));
    const possible =
      formula.kind === "infers" ? this.worlds.filter(isAlike) : this.circles(world, formula.group).flat();
    return possible.every((other) => this.holds(formula.of, other));
  }
}

async function where(model: Model, query: string) {
  const { solutions, reason } = await model.search(query, { all: true, reduction: false });
  expect(reason).toBeUndefined();
  return solutions;
}

test("infers and common are what their definitions say, and so are their reasons", async () => {
  const met = { mixed: 0, alternatives: 0, longestChain: 0 };
  const some = fc.tuple(...[1, 2, 3].map((depth) => fc.array(formulas(depth), { minLength: 25, maxLength: 25 })));
  const common = fc.record({ kind: kind("common"), group: fc.subarray(SPACES, { minLength: 2 }), of: formulas(0) });
  const agrees = fc.asyncProperty(
    models,
    some,
    fc.array(common, { minLength: 40 }),
    async (generated, all, commons) => {
      const model = await modelOf(generated);
      const naive = new Naive(generated, await where(model, "true"));
      // Most formulas have one value in all states, which tests little.
      const varies = (formula: Formula): boolean =>
        new Set(naive.worlds.map((world) => naive.holds(formula, world))).size > 1;
      const chainOf = (group: string[], of: Formula, world: World): number =>
        naive.circles(world, group).findIndex((circle) => circle.some((each) => !naive.holds(of, each)));
      const hasLongChain = ({ group, of }: (typeof commons)[number]): boolean =>
        chainOf(group, of, naive.worlds.at(-1)!) > 1;
      const isDoubted = (formula: Formula): boolean =>
        "of" in formula && naive.worlds.some((world) => naive.holds(formula.of, world) && !naive.holds(formula, world));
      const chosen = all.map((candidates, i) => {
        const best = candidates.find((each) => varies(each) && isDoubted(each));
        return best ?? candidates.find(i === 0 ? isDoubted : varies) ?? candidates[0];
      });
      for (const formula of [...chosen, commons.find(hasLongChain) ?? commons[0]]) {
        const failures = await where(model, `not ${textOf(formula)}`);
        const expected = naive.worlds.filter((world) => !naive.holds(formula, world));
        expect(failures.map(keyOf).sort(), textOf(formula)).toEqual(expected.map(keyOf).sort());
        met.mixed += Number(expected.length > 0 && expected.length < naive.worlds.length);
        const { group, of } = formula as Extract<Formula, { group: string[] }>;
        for (const world of failures) {
          const [reason] = world.reasons!;
          if (reason.kind === "indistinguishable") {
            expect(naive.holds(of, reason.state)).toBe(false);
            for (const space of group) expect(naive.view(reason.state, space)).toBe(naive.view(world, space));
            met.alternatives += Number(!reason.same);
          } else if (reason.kind === "chain") {
            const states = [world, ...reason.links.map(({ state }) => state)];
            reason.links.forEach(({ space }, i) =>
              expect(naive.view(states[i + 1], space)).toBe(naive.view(states[i], space)),
            );
            expect(naive.holds(of, states.at(-1)!)).toBe(false);
            const shortest = chainOf(group, of, world);
            expect(reason.links).toHaveLength(shortest);
            met.longestChain = Math.max(met.longestChain, shortest);
          } else expect.unreachable(reason.kind);
        }
      }
    },
  );
  await fc.assert(agrees, { seed, numRuns: 7 * rounds, endOnFailure: true, unbiased: true });
  expect(met.mixed).toBeGreaterThan(10);
  expect(met.alternatives).toBeGreaterThan(10);
  expect(met.longestChain).toBeGreaterThan(1);
});

test("they obey the laws of S5, and common knowledge is a fixed point", async () => {
  const obeys = fc.asyncProperty(models, groups, formulas(0), formulas(1), async (generated, group, one, other) => {
    const [f, g, members] = [`(${textOf(one)} or final)`, textOf(other), `{${group}}`];
    const laws = ["infers", "common"].flatMap((name) => {
      const k = (text: string): string => `${name}(${members}, ${text})`;
      return [
        `${k(`${f} implies ${g}`)} and ${k(f)} implies ${k(g)}`,
        `${k(f)} implies ${f}`,
        `${k(f)} implies ${k(k(f))}`,
        `not ${k(f)} implies ${k(`not ${k(f)}`)}`,
        k(`${f} or not ${f}`),
      ];
    });
    laws.push(`common(${members}, ${f}) == (all s in ${members}: infers(s, ${f} and common(${members}, ${f})))`);
    laws.push(`(some s in ${members}: infers(s, ${f})) implies infers(${members}, ${f})`);
    const { results } = await (
      await modelOf(generated)
    ).check(`always (${laws.map((law) => `(${law})`).join(" and ")})`);
    expect(results[0].outcome).toBe("holds");
  });
  await fc.assert(obeys, { seed, numRuns: 4 * rounds, endOnFailure: true });
});

test("guess and leakage are those of the final states, found by following every run", async () => {
  let leaks = 0;
  const agrees = fc.asyncProperty(models, groups, async (generated, group) => {
    const [, constraint, space] = /tell\((.*?)\).* in (\w)/.exec(generated.runs.join("\n")) ?? ["", "A", "a"];
    const secret: Formula = { kind: "knows", space: `/${space}`, constraint };
    const model = await modelOf(generated);
    const naive = new Naive(generated, []);
    const joint = new Map<string, number[]>();
    for (let level = new Map((await model.initial()).map((each) => [each.state, each.probability])); level.size > 0;) {
      const next: typeof level = new Map();
      for (const [state, chance] of level) {
        const successors = await model.successors(state);
        for (const each of successors) next.set(each.state, (next.get(each.state) ?? 0) + chance * each.probability);
        if (successors.length > 0) continue;
        const view = group.map((space) => naive.view(state.describe(), space)).join();
        joint.set(view, joint.get(view) ?? [0, 0]);
        joint.get(view)![Number(naive.holds(secret, state.describe()))] += chance;
      }
      level = next;
    }
    const total = (numbers: number[]): number => numbers.reduce((a, b) => a + b, 0);
    const entropy = (chances: number[]): number => total(chances.map((p) => (p > 0 ? -p * Math.log2(p) : 0)));
    const rows = [...joint.values()];
    const ofSecret = [0, 1].map((i) => total(rows.map((row) => row[i])));
    const leakage = entropy(ofSecret) + entropy(rows.map(total)) - entropy(rows.flat());
    const ask = async (name: string) => (await model.exact(`${name}(${textOf(secret)}, {${group}})`)).min;
    expect(await ask("leakage")).toBeCloseTo(leakage, 9);
    expect(await ask("guess")).toBeCloseTo(total(rows.map((row) => Math.max(...row))), 9);
    leaks += Number(leakage > 0.01);
  });
  await fc.assert(agrees, { seed, numRuns: 7 * rounds, endOnFailure: true });
  expect(leaks).toBeGreaterThan(1);
});

test("smallest and its coalitions are those that trying every subset finds", async () => {
  const stores = fc.array(fc.array(constraints, { maxLength: 2 }), { minLength: 4, maxLength: 7 });
  const agrees = fc.asyncProperty(stores, constraints, fc.boolean(), async (all, goal, asksValue) => {
    const blocks = all.map((store, i) => `space ${i} { ${store.map((each) => `store ${each} `).join("")}}`);
    const model = await load(`var A, B, C : Bool\n${blocks.join("\n")}`, { language: "sscc" });
    const membersOf = (bits: number): number[] => [...all.keys()].filter((i) => bits & (1 << i));
    const knows = (bits: number): boolean => {
      const table = tableOf(membersOf(bits).flatMap((i) => all[i]));
      return (table & ~TABLES[goal]) === 0 || (asksValue && (table & TABLES[goal]) === 0);
    };
    const minimal = [...Array(1 << all.length).keys()]
      .filter((bits) => knows(bits) && membersOf(bits).every((i) => !knows(bits ^ (1 << i))))
      .map((bits) => membersOf(bits).map((i) => `/${i}`));
    const smallest = `smallest(children(/), ${asksValue ? `(${goal}) == ?` : goal})`;
    const query =
      minimal.length === 0 ? `${smallest} > 99` : `${smallest} == ${Math.min(...minimal.map(({ length }) => length))}`;
    const [reason] = (await model.search(query)).solutions[0].reasons!;
    expect(reason.kind === "coalitions" && !reason.more && reason.groups.toSorted()).toEqual(minimal.sort());
  });
  await fc.assert(agrees, { seed, numRuns: 12 * rounds, endOnFailure: true });
});
