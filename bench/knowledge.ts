// What knowledge adds to a graph of a million states, and what comparing stores and finding a coalition cost in queries.
import { search } from "../src/analysis/search/index.js";
import { sscc } from "../src/calculi/sscc/index.js";
import { createHost } from "../src/host/host.js";
import type { SearchResult } from "../src/index.js";
import { figure, record, scratchFile, seconds, ssccWithMemory } from "./harness.js";

const PHASES = Number(process.env.PHASES ?? 10);

/** Six workers, each in one of `phases` phases, make phases^6 states. */
const WORKERS = `
param phases = 10
var Step[] : Bool
proc Work(k) = if k < phases - 1 then (tell(Step[k]) || ask Step[k] -> Work(k + 2)) else 0
run for i in 1..6 { (if phases mod 2 == 0 then Work(1) else wait Exp(1) -> Work(2)) in i }
`;

const DONE = "knows(/6, Step[3])";
/** Each is false everywhere, so that the search sees every state. Those inside hold, so that no class is cut short. */
const PLAIN = `${DONE} and knows(/, Step[1])`;
const NESTED = `not infers(/1, common({/2, /3}, infers({/3, /4}, infers(/5, infers(/6, not (${PLAIN}))))))`;

function cost(query: string): { seconds: number; megabytes: number } {
  const flags = ["--param", `phases=${PHASES}`, "--no-reduction", "--json"];
  const finished = ssccWithMemory(["search", scratchFile("workers.sscc", WORKERS), query, ...flags], 1);
  const { outcome, states } = JSON.parse(finished.stdout) as SearchResult;
  if (outcome !== "none" || states !== PHASES ** 6) throw new Error(`${query} gave ${outcome} in ${states} states`);
  return finished;
}

const [plain, nested] = [cost(PLAIN), cost(NESTED)];
for (const [what, key, unit] of [
  ["time", "seconds", "s"],
  ["memory", "megabytes", "MB"],
] as const) {
  const both = `${figure(nested[key])} and ${figure(plain[key])} ${unit}`;
  record(
    `${what} with knowledge 5 deep, against the graph alone`,
    nested[key] / plain[key],
    "times",
    { atMost: 1.5 },
    both,
  );
}

/** A search in this process, with what it asked of Z3. */
async function asking(
  text: string,
  query: string,
  params = {},
): Promise<SearchResult & { queries: number; seconds: number }> {
  const host = createHost();
  const specification = sscc({ name: "bench.sscc", text }, { params }, host);
  const parsed = specification.parseQuery({ name: "<query>", text: query });
  let result!: SearchResult;
  const time = await seconds(async () => (result = await search(specification, parsed, { reduction: false })));
  return { ...result, queries: host.solver.statistics.queries, seconds: time };
}

const SECRET = `param values = 1 param bystanders = 0 var X : Int
  space eve { run exc for k in 1..values { 1/values: tell(X == k) } }
  run for i in 1..bystanders { wait Exp(i) -> 0 }`;
const views = (values: number, bystanders: number): ReturnType<typeof asking> =>
  asking(SECRET, "infers(/eve, false)", { values, bystanders });
const [few, many, wide] = [await views(30, 0), await views(30, 8), await views(1000, 0)];
const sizes = `${many.queries} queries for ${figure(many.states)} states, ${few.queries} for ${few.states}`;
record(
  "queries for the same stores in 256 times the states",
  many.queries / few.queries,
  "times",
  { atMost: 1.1 },
  sizes,
);
record("queries for each of 1,000 distinct stores of a view", wide.queries / 1000, "queries", { atMost: 8 });

/** The secret is the sum of three shares. Everyone else knows of the shares only what does not matter. */
const SHARES = `var S, Share[], Own[] : Int
  for i in 1..100 { space i { store Own[i] > Share[i mod 2] + i } }
  space 17 { store Share[0] == 5 } space 48 { store Share[1] == 7 } space 93 { store S == Share[0] + Share[1] }`;
const coalition = await asking(SHARES, "smallest(children(/), S == ?) == 3");
const [reason] = coalition.solutions[0].reasons!;
if (reason.kind !== "coalitions" || String(reason.groups) !== "/17,/48,/93") throw new Error("the coalition is wrong");
const pooled = await asking(
  SHARES,
  "some i in 1..300: pooled({/(1 + i mod 100), /(1 + i * 7 mod 100), /93}, S == i * Own[i mod 50])",
);
record("the smallest coalition among 100 spaces, listed", coalition.queries, "queries", { atMost: 300 });
const each = pooled.seconds / pooled.queries;
record(
  "its time, in queries about three spaces",
  coalition.seconds / each,
  "queries",
  { atMost: 500 },
  `${figure(1000 * coalition.seconds)} ms`,
);
