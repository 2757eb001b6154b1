// Programs that lean on the meta-level, on both engines, whole process against whole process. The results must agree.
import { readdirSync } from "node:fs";
import { figure, record, sscc, whole } from "./harness.js";

const FOLDER = "bench/peer/reflection";
const FLAGS = ["-no-banner", "-no-advise", "-no-wrap", "-batch"];

/** The counts of rewrites and the times differ. */
const results = (output: string): string => output.replace(/rewrites: .*/g, "");

const ratios = readdirSync(FOLDER).map((file) => {
  const args = [...FLAGS, `${FOLDER}/${file}`];
  const rounds = Array.from({ length: 2 }, () => ({ theirs: whole("maude", args), ours: sscc(args) }));
  if (results(rounds[0].ours.stdout) !== results(rounds[0].theirs.stdout))
    throw new Error(`${file}: the results differ`);
  const [theirs, ours] = (["theirs", "ours"] as const).map((side) =>
    Math.min(...rounds.map((round) => round[side].seconds)),
  );
  record(file, theirs / ours, "× Maude", { atLeast: 0.5 }, `${figure(ours)} s against ${figure(theirs)} s`);
  return theirs / ours;
});
const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
record("geometric mean", mean, "× Maude", { atLeast: 1 });
