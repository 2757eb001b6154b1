import { expect, test } from "vitest";
import { createHost } from "../../../src/host/host.js";
import { load, type Reading } from "../../../src/index.js";
import { maude } from "../../../src/maude/model/index.js";
import { packTask, specificationOf } from "../../../src/parallel/task.js";

const fork = `mod FORK is sort S . ops initState a b : -> S . rl initState => a [metadata "3"] . rl initState => b . endm`;
const coin = `load chance
  mod COIN is pr CHANCE . sort S . ops initState a b : -> S . rl initState => if flip(1/2) then a else b fi . endm`;
const timer = `load scheduler
  mod TIMER is inc SCHEDULER . op a : -> Msg . op initState : -> Configuration . eq initState = after(Exp(1), a) . endm`;
const counting = `mod COUNT is pr COUNTER . sort S . op initState : -> S . op at : Nat -> S . rl initState => at(counter) . endm`;
const jar = `mod JAR is pr CONVERSION . sort S . op jar : Nat -> S . op initState : -> S . eq initState = jar(2) .
  op tick : S -> S . eq tick(jar(s N:Nat)) = jar(N:Nat) .
  op val : String S -> Float . eq val("años", jar(N:Nat)) = float(N:Nat) . endm`;

const model = (text: string, reading?: string) => load(text, { language: "maude", reading: reading as Reading });

test.each([
  ["weighted", fork],
  ["plain", coin],
  ["scheduled", timer],
  ["pmaude", counting],
  ["pmaude", jar],
])("a result says that its model was read as %s", async (reading, text) => {
  expect(await (await model(text)).run({ seed: 1 })).toMatchObject({ reading, outcome: "final" });
});

test.each([
  ["weighted", 0.75, 0.75],
  ["plain", 0, 1],
  ["pmaude", 1, 1],
])("read as %s, the first rule has a chance from %d to %d", async (reading, min, max) => {
  expect(await (await model(fork, reading)).exact("S:S == a")).toMatchObject({ reading, min, max });
});

test.each([
  [fork, "scheduled", /no configuration of SCHEDULER/],
  [timer, "plain", /would never end/],
  [counting, "weighted", /counter/],
  [fork, "fair", /no reading fair/],
])("%#: a reading that does not fit is refused", (text, reading, message) =>
  expect(model(text, reading)).rejects.toThrow(message),
);

test("a reading travels with a task", async () => {
  const portable = { language: "maude", source: { name: "fork", text: fork }, options: { reading: "plain" as const } };
  const task = JSON.parse(JSON.stringify(await packTask("id", portable, {} as never)));
  expect((await specificationOf(task)).reading).toBe("plain");
});

test("an observation by name is val on a string", async () => {
  const specification = maude({ name: "jar", text: jar }, {}, createHost());
  const years = specification.namedObservation!("años")!;
  const simulator = (await specification.system([years])).simulator();
  simulator.restart(() => 0.5);
  expect(years.value(simulator)).toBe(2);
  expect(specification.observation(1)).toBeUndefined();
});
