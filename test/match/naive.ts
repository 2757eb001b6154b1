// A slow matcher that is plainly right, over terms of its own: the oracle for the engine's.
// It tries every assignment of candidate values to the variables, and compares normal forms.

export interface Axioms {
  assoc?: boolean;
  comm?: boolean;
  idem?: boolean;
  id?: "both" | "left" | "right";
}

/** A variable is an upper-case name with no arguments. `e` is the identity of `f`, and `u` that of `h`. */
export interface Tree {
  name: string;
  args: Tree[];
}

export const tree = (name: string, ...args: Tree[]): Tree => ({ name, args });
export const show = ({ name, args }: Tree): string => (args.length ? `${name}(${args.map(show).join(",")})` : name);
export const isVariable = ({ name }: Tree) => /^[A-Z]/.test(name);
export const UNITS: Record<string, string> = { f: "e", h: "u" };

export const MIXES: Axioms[] = [
  {},
  { comm: true },
  { id: "both" },
  { id: "left" },
  { id: "right" },
  { idem: true },
  { comm: true, id: "both" },
  { comm: true, idem: true, id: "both" },
  { assoc: true },
  { assoc: true, id: "both" },
  { assoc: true, comm: true },
  { assoc: true, comm: true, id: "both" },
];

export function normalForm(term: Tree, theory: Record<string, Axioms>): Tree {
  const { name } = term;
  const { assoc, comm, idem, id } = theory[name] ?? {};
  let args = term.args.map((arg) => normalForm(arg, theory));
  if (!(name in theory)) return { name, args };
  if (assoc) args = args.flatMap((arg) => (arg.name === name ? arg.args : [arg]));
  const last = args.length - 1;
  const vanishes = (i: number) => id === "both" || (id === "left" && i < last) || (id === "right" && i > 0);
  args = args.filter((arg, i) => !(arg.name === UNITS[name] && vanishes(i)));
  if (idem && args.length === 2 && show(args[0]) === show(args[1])) args.pop();
  if (comm) args.sort((x, y) => (show(x) < show(y) ? -1 : 1));
  return args.length > 1 ? { name, args } : (args[0] ?? tree(UNITS[name]));
}

/** Every subterm, every choice of an associative term's arguments, and the identities. */
function candidates(subject: Tree, theory: Record<string, Axioms>): Tree[] {
  const found = [tree("e"), tree("u")];
  const visit = (term: Tree) => {
    found.push(term);
    term.args.forEach(visit);
    if (!theory[term.name]?.assoc) return;
    for (let mask = 1; mask < 2 ** term.args.length; mask++) {
      found.push(normalForm({ name: term.name, args: term.args.filter((_, i) => mask & (1 << i)) }, theory));
    }
  };
  visit(subject);
  return [...new Map(found.map((each) => [show(each), each])).values()];
}

/** Each match as its values' texts, for the variables in the given order. */
export function naiveMatches(
  pattern: Tree,
  subject: Tree,
  variables: string[],
  theory: Record<string, Axioms>,
  allows: (variable: string, value: Tree) => boolean,
): string[] {
  const target = normalForm(subject, theory);
  const values = candidates(target, theory);
  const matches: string[] = [];
  const assign = (chosen: Tree[]) => {
    const next = variables[chosen.length];
    if (next !== undefined) {
      for (const value of values) if (allows(next, value)) assign([...chosen, value]);
      return;
    }
    const instance = (term: Tree): Tree =>
      isVariable(term) ? chosen[variables.indexOf(term.name)] : { name: term.name, args: term.args.map(instance) };
    if (show(normalForm(instance(pattern), theory)) === show(target)) matches.push(chosen.map(show).join(" "));
  };
  assign([]);
  return matches.sort();
}
