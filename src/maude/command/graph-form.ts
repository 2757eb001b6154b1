// `set print graph on`: a term as the list of its distinct subterms, which stays short where they are shared.
import { nodeOf } from "../../rewrite/sites.js";
import { TermTable } from "../../term/table.js";
import type { Term } from "../../term/term.js";
import type { FlatModule } from "../module/flat.js";
import { quotedName } from "../syntax/names.js";

const counted = (count: bigint | number, noun: string): string => `${count} ${noun}${count == 1 ? "" : "s"}`;

export function graphForm(module: FlatModule, whole: Term): string {
  const numbers = new TermTable();
  const lines: string[] = [];
  const sizes: bigint[] = [];
  const visit = (term: Term): number => {
    const known = numbers.find(term);
    if (known >= 0) return known;
    const number = numbers.intern(term);
    const node = nodeOf(module, term);
    const args = node?.args.map(visit) ?? [];
    const head = node && quotedName(node.op.name) + (node.height > 1 ? `^${node.height}` : "");
    const text = head === undefined ? module.print(term, { kindKnown: true }) : `${head}(#${args.join(", #")})`;
    lines[number] = `#${number} = ${text}`;
    sizes[number] = args.reduce((sum, arg) => sum + sizes[arg], 1n);
    return number;
  };
  visit(whole);
  const summary = `[Term has ${counted(sizes[0], "operator symbol")} while graph has ${counted(lines.length, "node")}.]`;
  return ["Begin{Graph Representation}", summary, ...lines, "End{Graph Representation}"].join("\n");
}
