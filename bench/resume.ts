// Solutions taken one at a time with `continue` should cost about what they cost at once.
import { figure, least, record, scratchFile, sscc } from "./harness.js";

const COUNT = 5000;

const MODULE = `mod PICK is pr NAT .
  sorts Bag State . subsort Nat < Bag .
  op __ : Bag Bag -> Bag [assoc comm] .
  op upTo : Nat -> Bag .
  op all : Bag -> State .
  op one : Nat -> State .
  var N : Nat . var B : Bag .
  eq upTo(1) = 1 .
  eq upTo(s s N) = s s N upTo(s N) .
  rl all(N B) => one(N) .
endm`;

/** 71 elements have 71 × 70 ordered pairs, and 72 have over 5,000. */
const elements = Array.from({ length: 72 }, (_, i) => i).join(" ");

const COMMANDS: Record<string, (bound: number) => string> = {
  matches: (bound) => `match [${bound}] N M:Nat B <=? ${elements} .`,
  "solutions of a search": (bound) => `search [${bound}] all(upTo(${COUNT})) =>1 one(N) .`,
};

function seconds(commands: string): Promise<number> {
  const file = scratchFile("resume.maude", `${MODULE}\n${commands}\nquit\n`);
  return least(3, () => {
    const { stdout, seconds } = sscc(["-no-banner", "-batch", file]);
    const count = stdout.match(/^(Matcher|Solution) \d/gm)?.length;
    if (count !== COUNT) throw new Error(`there were ${count} solutions, not ${COUNT}`);
    return seconds;
  });
}

for (const [name, command] of Object.entries(COMMANDS)) {
  const atOnce = await seconds(command(COUNT));
  const singly = await seconds(command(1) + "\ncontinue 1 .".repeat(COUNT - 1));
  const detail = `${figure(singly)} s against ${figure(atOnce)} s`;
  record(`5,000 ${name}, one at a time against at once`, singly / atOnce, "×", { atMost: 2 }, detail);
}
