type Child = Node | string;

/** An element. Strings become text nodes, so that no name can become markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

export function button(
  label: string,
  onClick: () => void,
  attributes: Record<string, string> = {},
): HTMLButtonElement {
  const node = element("button", { type: "button", ...attributes }, label);
  node.addEventListener("click", onClick);
  return node;
}

export function select(name: string, choices: readonly string[], onChange: () => void): HTMLSelectElement {
  const node = element("select", { "aria-label": name });
  for (const choice of choices) node.append(element("option", {}, choice));
  node.addEventListener("change", onChange);
  return node;
}

export interface Card {
  readonly node: HTMLElement;
  /** Sets the line under the title. With `isEmpty`, that line is all the card shows. */
  say(caption: string, isEmpty?: boolean): void;
}

export function card(id: string, title: string, controls: Child[], body: HTMLElement): Card {
  const caption = element("p", { class: "caption" });
  const heading = element("div", {}, element("h2", {}, title), caption);
  const top = element("header", {}, heading, element("div", { class: "controls" }, ...controls));
  return {
    node: element("section", { id, class: "card" }, top, body),
    say(text: string, isEmpty: boolean = false): void {
      caption.textContent = text;
      body.hidden = isEmpty;
    },
  };
}
