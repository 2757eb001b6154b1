// Builds elements in a browser's document or in linkedom's. A string becomes a text node, and is never parsed.

export type Child = Node | string | false | undefined | readonly Child[];
type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;

let borrowed: Document | undefined;

export const currentDocument = (): Document => borrowed ?? document;

/** Where there is no browser, `build` is lent a document for as long as it runs. */
export function withDocument<Result>(lent: Document, build: () => Result): Result {
  borrowed = lent;
  try {
    return build();
  } finally {
    borrowed = undefined;
  }
}

function append(parent: Element, child: Child): void {
  if (Array.isArray(child)) for (const each of child) append(parent, each);
  else if (child) parent.append(child as Node | string);
}

export function fill<Parent extends Element>(parent: Parent, ...children: Child[]): Parent {
  parent.replaceChildren();
  append(parent, children);
  return parent;
}

export function withAttributes<Made extends Element>(element: Made, attributes: Attributes): Made {
  for (const [name, value] of Object.entries(attributes)) {
    if (value === undefined || value === false) element.removeAttribute(name);
    else element.setAttribute(name, value === true ? "" : String(value));
  }
  return element;
}

/** A string in place of the attributes is the class. */
export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes | string,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const all = typeof attributes === "string" ? { class: attributes || undefined } : attributes;
  return fill(withAttributes(currentDocument().createElement(tag), all), children);
}

export function svg(tag: keyof SVGElementTagNameMap, attributes: Attributes, ...children: Child[]): SVGElement {
  return fill(
    withAttributes(currentDocument().createElementNS("http://www.w3.org/2000/svg", tag), attributes),
    children,
  );
}

export const code = (text: string): HTMLElement => html("code", "", text);

export function table(head: readonly string[], rows: readonly (readonly Child[])[], name = ""): HTMLElement {
  return html(
    "div",
    { class: "scrolls" },
    html(
      "table",
      name,
      head.length > 0 &&
        html(
          "thead",
          "",
          html(
            "tr",
            "",
            head.map((text) => html("th", { scope: "col" }, text)),
          ),
        ),
      html(
        "tbody",
        "",
        rows.map((cells) =>
          html(
            "tr",
            "",
            cells.map((cell) => html("td", "", cell)),
          ),
        ),
      ),
    ),
  );
}

export function button(attributes: Attributes, act: () => unknown, ...content: Child[]): HTMLElement {
  const made = html("button", { type: "button", ...attributes }, content);
  made.addEventListener("click", act);
  return made;
}
