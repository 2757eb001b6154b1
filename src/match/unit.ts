/** Code that is compiled once, and then linked to each run that uses it. */
export type Linkable<Run, T> = (run: Run) => T;

/** Constants are parameters, which are quick to compile, as far as a function can have that many. */
const MOST_PARAMETERS = 4096;

/**
 * One piece of generated JavaScript. Symbols, literals and run-time functions reach it through `constant`, by index,
 * so no text of a user's ever becomes code. The run that it is linked to is `run`.
 */
export class Unit {
  private readonly constants = new Map<unknown, string>();
  private readonly links = new Map<string, string>();
  private names = 0;
  private temporaries: string[] = [];

  /** `onSource` hears the text of each unit that is built. */
  constructor(private readonly onSource?: (source: string) => void) {}

  constant(value: unknown): string {
    if (typeof value === "boolean") return String(value);
    if (typeof value === "number") return value < 0 ? `(${value})` : String(value);
    let name = this.constants.get(value);
    if (name === undefined) {
      const stem = typeof value === "function" && /^[A-Za-z]+$/.test(value.name) ? value.name : "k";
      name = `${stem}_${this.constants.size}`;
      this.constants.set(value, name);
    }
    return name;
  }

  /** A name for an expression that is evaluated once for each run. */
  linked(expression: string): string {
    if (!this.links.has(expression)) this.links.set(expression, this.fresh("link"));
    return this.links.get(expression)!;
  }

  call(target: (...args: never[]) => unknown, ...args: (string | number)[]): string {
    return `${this.constant(target)}(${args.join(", ")})`;
  }

  fresh(stem: string): string {
    return `${stem}${this.names++}`;
  }

  /** A variable that an expression may assign. The nearest `block` declares it. */
  temporary(): string {
    const name = this.fresh("t");
    this.temporaries.push(name);
    return name;
  }

  block(emit: () => string): string {
    const outer = this.temporaries;
    this.temporaries = [];
    const body = emit();
    const declarations = this.temporaries.length > 0 ? `let ${this.temporaries.join(", ")};\n` : "";
    this.temporaries = outer;
    return `{\n${declarations}${body}\n}`;
  }

  /** The value of an expression, which is mostly a function, after some declarations. */
  build<Run, T>(expression: string, declarations = ""): Linkable<Run, T> {
    // Each use of a `const` from an inner function would be checked for whether it has its value yet.
    const links = [...this.links].map(([value, name]) => `var ${name} = ${value};\n`);
    const names = [...this.constants.values()];
    const later = names.splice(MOST_PARAMETERS).map((name, i) => `var ${name} = later[${i}];\n`);
    const source = `"use strict";\n${later.join("")}${links.join("")}${declarations}return (${expression});`;
    this.onSource?.(indent(source));
    const link = new Function("run", "later", names.join(), source) as (run: Run, ...constants: unknown[]) => T;
    const values = [...this.constants.keys()];
    const others = values.splice(MOST_PARAMETERS);
    return (run) => link(run, others, ...values);
  }
}

export const when = (test: string, body: string): string => (test === "true" ? body : `if (${test}) {\n${body}\n}`);

export function all(...tests: string[]): string {
  return tests.filter((test) => test !== "true").join(" && ") || "true";
}

function indent(source: string): string {
  let depth = 0;
  const lines = source.split("\n").map((line) => {
    if (line.startsWith("}")) depth--;
    const indented = "  ".repeat(Math.max(0, depth)) + line;
    if (line.endsWith("{")) depth++;
    return indented;
  });
  return lines.join("\n");
}
