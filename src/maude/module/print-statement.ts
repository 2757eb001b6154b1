import type { Condition } from "../../theory/theory.js";
import type { Pattern } from "../../term/pattern.js";
import { printText } from "../syntax/literals.js";
import type { ModuleStatement } from "./module.js";

type Print = (pattern: Pattern) => string;

function printCondition(condition: Condition, print: Print): string {
  switch (condition.kind) {
    case "equal":
      return `${print(condition.left)} = ${print(condition.right)}`;
    case "match":
      return `${print(condition.pattern)} := ${print(condition.subject)}`;
    case "sort":
      return `${print(condition.subject)} : ${condition.sort.name}`;
    case "rewrite":
      return `${print(condition.subject)} => ${print(condition.pattern)}`;
  }
}

export const printConditions = (conditions: readonly Condition[], print: Print): string =>
  conditions.map((condition) => printCondition(condition, print)).join(" /\\ ");

export function printStatement(statement: ModuleStatement, print: Print): string {
  const { kind, left, conditions, label, metadata, printed } = statement;
  const right = kind === "mb" ? `: ${statement.sort.name}` : `${kind === "eq" ? "=" : "=>"} ${print(statement.right)}`;
  const attributes: string[] = (["owise", "variant", "narrowing", "nonexec"] as const).filter(
    (flag) => statement[flag],
  );
  if (label !== undefined) attributes.push(`label ${label}`);
  if (metadata !== undefined) attributes.push(`metadata ${printText(metadata)}`);
  if (printed !== undefined)
    attributes.push("print", ...printed.map((item) => (typeof item === "string" ? printText(item) : print(item))));
  const condition = conditions.length > 0 ? ` if ${printConditions(conditions, print)}` : "";
  return `${condition && "c"}${kind} ${print(left)} ${right}${condition}${attributes.length > 0 ? ` [${attributes.join(" ")}]` : ""} .`;
}
