import type { Rules } from "../shared/rules.js";
import type { Memories } from "./memory.js";
import type { Model } from "./model.js";
import type { Operands } from "./operands.js";
import type { Printer } from "./show.js";
import type { States } from "./states.js";
import type { Symbols } from "./symbols.js";
import type { Unfolding } from "./unfolding.js";

/** A model, with all that reads and writes its terms. */
export interface Calculus {
  readonly model: Model;
  readonly rules: Rules;
  readonly symbols: Symbols;
  readonly constraints: Operands;
  readonly unfolding: Unfolding;
  readonly printer: Printer;
  readonly states: States;
  /** If the model has data. */
  readonly memories: Memories | undefined;
}
