// Maude files on both engines, whole process against whole process. The results must agree.
import { readdirSync } from "node:fs";
import { figure, least, record, scratchFile, sscc, type Target, whole } from "./harness.js";

const FLAGS = ["-no-banner", "-no-advise", "-no-wrap", "-batch"];

/** The counts of rewrites and the times differ. */
const results = (output: string): string => output.replace(/rewrites: .*/g, "");

/** Gives Maude's time over ours, each the least of `count` runs. */
function raceOn(name: string, path: string, count: number, target: Target | undefined): number {
  const args = [...FLAGS, path];
  const rounds = Array.from({ length: count }, () => ({ theirs: maude(args), ours: sscc(args) }));
  if (results(rounds[0].ours.stdout) !== results(rounds[0].theirs.stdout))
    throw new Error(`${name}: the results differ`);
  const theirs = Math.min(...rounds.map((round) => round.theirs.seconds));
  const ours = Math.min(...rounds.map((round) => round.ours.seconds));
  record(name, theirs / ours, "× Maude", target, `${figure(ours)} s against ${figure(theirs)} s`);
  return theirs / ours;
}

/** Gives the geometric mean of the ratios. */
function race(folder: string, count: number, targetOf: (file: string) => Target | undefined): number {
  const ratios = readdirSync(folder).map((file) => raceOn(file, `${folder}/${file}`, count, targetOf(file)));
  return Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
}

/** Some of the files recurse deeper than Maude's usual stack allows. */
function maude(args: readonly string[]): ReturnType<typeof whole> {
  return whole("sh", ["-c", 'ulimit -s "$(ulimit -Hs)" && exec maude "$@"', "sh", ...args]);
}

const mean = race("bench/peer/rewriting", 5, (file) => ({ atLeast: file === "philosophers.maude" ? 1 : 0.7 }));
record("geometric mean", mean, "× Maude", { atLeast: 2 });
record(
  "geometric mean of the other programs",
  race("bench/peer/programs", 2, () => undefined),
  "× Maude",
);

const smallModule = (i: number): string => `fmod M${i} is protecting NAT . op f${i} : Nat -> Nat . var N : Nat .
  eq f${i}(0) = ${i} . eq f${i}(s N) = f${i}(N) + 2 .
endfm
red f${i}(5) .
`;
const modules = Array.from({ length: 1000 }, (_, i) => smallModule(i)).join("");
raceOn("a thousand small modules", scratchFile("modules.maude", `${modules}quit\n`), 5, { atLeast: 1 / 3 });

const trivial = scratchFile(
  "trivial.maude",
  "fmod M is pr NAT . op f : Nat -> Nat . eq f(N:Nat) = N:Nat + 1 . endfm\nred f(1) .\nquit\n",
);
const node = await least(10, () => whole(process.execPath, ["-e", "0"]).seconds);
const start = await least(10, () => sscc([...FLAGS, trivial]).seconds);
record(
  "a trivial file, against bare Node",
  start / node,
  "×",
  { atMost: 3 },
  `${figure(start)} s against ${figure(node)} s`,
);
