// Maude files on both engines, whole process against whole process. The results must agree.
import { FLAGS, FLOOR, figure, least, race, raceOn, record, scratchFile, sscc, whole } from "./harness.js";

race("bench/peer/rewriting", 3, (file) => (file === "philosophers.maude" ? { atLeast: 1 } : FLOOR), { atLeast: 2 });
race("bench/peer/programs", 3, () => FLOOR);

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
