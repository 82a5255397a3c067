import { safeText } from "../../schemas/data/safe-text.js";
import type { ItemEntry } from "../../schemas/data/served.js";
import { button, element } from "../report/page/dom.js";
import { get } from "./client.js";
import { fill, type Named } from "./parts.js";

const SUGGESTIONS = 8;

/** A search box that suggests items as it is typed in. Enter takes the first. */
export function createFinder(name: string, onChoice: (named: Named) => void): HTMLElement {
  const input = element("input", {
    type: "search",
    "aria-label": name,
    placeholder: name,
    autocomplete: "off",
  });
  const [form, found] = [element("form", {}, input), element("div", { "aria-live": "polite" })];

  function choose(named: Named): void {
    input.value = "";
    found.replaceChildren();
    input.focus();
    onChoice(named);
  }

  async function suggest(): Promise<ItemEntry[]> {
    const search = input.value;
    const items =
      search.trim() === ""
        ? []
        : await get<ItemEntry[]>("items", { search, limit: SUGGESTIONS }).catch(() => null);
    if (search !== input.value) return [];
    const labelOf = ({ item, label }: ItemEntry): string =>
      items?.some((other) => other.label === label && other.item !== item) ? `${label} (${item})` : label;
    const choices = (items ?? []).map((one) =>
      button(safeText(labelOf(one)), () => choose(one), { class: "chip", "data-item": one.item }),
    );
    const none = element(
      "p",
      { class: "caption" },
      items === null ? "The server cannot be reached." : "No frequent item has such a name.",
    );
    fill(found, ...(choices.length > 0 || search.trim() === "" ? choices : [none]));
    return items ?? [];
  }

  input.addEventListener("input", suggest);
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const [first] = await suggest();
    if (first !== undefined) choose(first);
  });
  return element("div", {}, form, found);
}
