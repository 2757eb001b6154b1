// Programs that lean on the meta-level, on both engines, whole process against whole process. The results must agree.
import { race } from "./harness.js";

race("bench/peer/reflection", 2, () => ({ atLeast: 0.5 }), { atLeast: 1 });
