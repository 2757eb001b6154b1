// A symbolic search should cost the same however many values its inputs can take.
import { load } from "../src/index.js";
import { figure, least, record, seconds } from "./harness.js";

const modelWith = (where: string): string => `input Balance, Price : Int where ${where}
  var B : Int
  var Paid[] : Bool
  duration tell Exp(1), ask Exp(1)
  store B == Balance
  run for i in 1..5 { ask B >= Price + i -> tell(Paid[i]) }`;

async function search(where: string): Promise<number> {
  const model = await load(modelWith(where));
  return seconds(async () => {
    const { condition } = await model.search("stuck and knows(/, Paid[3])", { weakest: true, reduction: false });
    if (condition === undefined) throw new Error("the search was cut short");
  });
}

const ten = await least(4, () => search("Balance >= 0 and Balance <= 9 and Price >= 1 and Price <= 10"));
const all = await least(4, () => search("Price >= 1"));
record(
  "a search over all integers, against ten values",
  all / ten,
  "×",
  { atMost: 1.5 },
  `${figure(all)} s against ${figure(ten)} s`,
);
