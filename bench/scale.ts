// Ten times the size should take about ten times as long, and as much more memory, once the start-up is taken off.
import { figure, record, scratchFile, ssccWithMemory } from "./harness.js";

const lines = (n: number, line: (i: number) => string): string =>
  Array.from({ length: n }, (_, i) => line(i)).join("\n");

const run = (text: string, language = "sscc"): string[] => [
  "run",
  scratchFile(`scale.${language}`, text),
  "--seed",
  "1",
  "--json",
];

/** For each dimension, its usual size and the command at a size. */
const DIMENSIONS: Record<string, [number, (n: number) => string[]]> = {
  spaces: [10_000, (n) => run(`var A : Bool for i in 1..${n} { space i { run tell(A) || ask A -> 0 } }`)],
  processes: [10_000, (n) => run(`var A : Bool proc P(i) = ask A -> 0 run tell(A) || for i in 1..${n} { P(i) }`)],
  "conjuncts in a store": [
    300,
    (n) =>
      run(
        `var X[] : Int proc P(i) = if i > ${n} then 0 else (tell(X[i] > i) || wait 3 -> ask X[i] > 0 -> P(i + 1)) run P(1)`,
      ),
  ],
  "lines in a model": [
    2000,
    (n) => run(`var X : Int\n${lines(n, (i) => `proc P${i} = wait 1 -> P${i + 1}`)}\nproc P${n} = tell(X > 0)\nrun P0`),
  ],
  "inputs in stcc": [5000, (n) => run(`var X : Int\n${lines(n, (i) => `input ${i}: X == ${i}`)}`, "stcc")],
  "lines in a Maude file": [
    1000,
    (n) => {
      const steps = lines(n, (i) => `op f${i + 1} : Nat -> Nat . eq f${i + 1}(N) = s f${i}(N) .`);
      return [
        scratchFile(
          "scale.maude",
          `fmod M is pr NAT . var N : Nat . op f0 : Nat -> Nat . eq f0(N) = N .\n${steps}\nendfm\nred f${n}(0) .`,
        ),
      ];
    },
  ],
  samples: [
    10_000,
    (n) => ["estimate", "examples/tasks.sscc", "time", "--samples", String(n), "--seed", "1", "--workers", "1"],
  ],
};

for (const [name, [size, command]] of Object.entries(DIMENSIONS)) {
  const [base, usual, large] = [2, size, 10 * size].map((n) => ssccWithMemory(command(n)));
  const ratio = (large.seconds - base.seconds) / (usual.seconds - base.seconds);
  const detail = `${figure(usual.seconds)} s, ${figure(usual.megabytes)} MB; then ${figure(large.seconds)} s, ${figure(large.megabytes)} MB`;
  record(`${figure(size)} ${name}, then ten times as many`, ratio, "× the time", { atMost: 15 }, detail);
}
