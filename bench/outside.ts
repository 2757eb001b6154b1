// Other people's Maude files on both engines, from the folders that are given. The results must agree.
import { FLOOR, race, record } from "./harness.js";

for (const folder of process.argv.slice(2)) {
  const mean = race(folder, 2, () => FLOOR);
  record(`geometric mean of ${folder}`, mean, "× Maude", { atLeast: 2 });
}
