// Other people's Maude files on both engines, from the folders that are given. The results must agree.
import { FLOOR, race } from "./harness.js";

for (const folder of process.argv.slice(2)) race(folder, 3, () => FLOOR, { atLeast: 2 });
