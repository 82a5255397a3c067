import { safeText } from "../../schemas/data/safe-text.js";
import type { WindowEntry } from "../../schemas/data/served.js";
import { counted } from "../output/format.js";
import { button, element, select } from "../report/page/dom.js";
import { useToken } from "./client.js";
import { fill, keyOf, nameOf, type View } from "./parts.js";

export type Connection = "open" | "lost" | "needs a token";

/** All that stands around the panels: the title, the choice of window, the state and the warnings. */
export interface Frame {
  readonly nodes: readonly HTMLElement[];
  show(view: View, entry: WindowEntry | undefined, isFollowing: boolean): void;
  showConnection(connection: Connection): void;
}

const SAYS = { lost: "Reconnecting…", "needs a token": "A token is needed" };

/** `onChoice` takes a window's key, or null to follow the latest. */
export function createFrame(onChoice: (key: string | null) => void): Frame {
  const [title, summary] = [element("h1"), element("p", { id: "summary", class: "caption" })];
  const [state, notes] = [
    element("span", { class: "state", role: "status" }, "Connecting…"),
    element("div", { class: "notes", role: "alert" }),
  ];
  const picker = select("Window", [], () => onChoice(picker.value));
  const stepper = (label: string, name: string, by: number): HTMLButtonElement =>
    button(label, () => onChoice(picker.options[picker.selectedIndex + by]?.value ?? picker.value), {
      "aria-label": name,
    });
  const follow = button("Follow the latest", () =>
    onChoice(follow.ariaPressed === "true" ? picker.value : null),
  );
  const token = element("input", {
    type: "password",
    "aria-label": "Token",
    placeholder: "The server's token",
    autocomplete: "off",
  });
  const login = element("form", { id: "login", hidden: "" }, token, element("button", {}, "Use this token"));
  login.addEventListener("submit", (event) => {
    event.preventDefault();
    useToken(token.value);
  });
  let ofWindow = "";
  let connection: Connection = "lost";
  const showState = (): void => {
    const text = connection === "open" ? ofWindow : SAYS[connection];
    if (text !== "" && text !== state.textContent) state.textContent = text;
    state.dataset.trouble = String(connection !== "open");
  };

  return {
    nodes: [
      element("header", {}, element("p", {}, "What goes together in"), title, summary),
      element(
        "nav",
        {},
        stepper("‹", "Earlier window", -1),
        picker,
        stepper("›", "Later window", 1),
        follow,
        state,
      ),
      element("div", { class: "card", hidden: "" }, login),
      notes,
    ],
    showConnection(next) {
      connection = next;
      login.hidden = (login.parentElement as HTMLElement).hidden = next !== "needs a token";
      showState();
    },
    show({ about, windows, at }, entry, isFollowing) {
      document.title = `${safeText(about.title)} · basketflow`;
      title.textContent = safeText(about.title);
      summary.textContent =
        entry === undefined
          ? ""
          : `${counted(entry.itemsets, "itemset")} in ${counted(entry.baskets, "basket")}`;
      const options = windows.map(({ window }) =>
        element("option", { value: keyOf(window) }, nameOf(window, about)),
      );
      fill(picker, ...options);
      picker.value = at.window;
      follow.ariaPressed = String(isFollowing);
      const waiting = about.hasEnded ? "No basket is in any window" : "Waiting for the first window";
      ofWindow =
        entry === undefined
          ? waiting
          : entry.failure !== undefined
            ? "Failed"
            : entry.final
              ? "Final"
              : "So far, not final";
      showState();
      const failed = windows.filter(({ failure }) => failure !== undefined);
      const last = entry?.failure === undefined ? failed.at(-1) : entry;
      const failures =
        last === undefined
          ? []
          : [`${counted(failed.length, "window")} failed. ${nameOf(last.window, about)}: ${last.failure}`];
      fill(
        notes,
        ...[...about.warnings, ...failures].map((text) => element("p", { class: "note" }, safeText(text))),
      );
    },
  };
}
