import type { StoreRecord } from "../../store/records/record.ts";
import type { Probe } from "../model/probe.ts";
import { recall, remember } from "../model/storage.ts";
import { h, patch } from "./dom.ts";
import type { Child, Tag } from "./dom.ts";
import { FragmentsView } from "./fragments-view.ts";
import { RequestsView } from "./requests-view.ts";
import { StoreView } from "./store-view.ts";
import { addStyles } from "./styles.ts";
import { button, moved } from "./widgets.ts";
import type { Shell } from "./widgets.ts";

const TABS = ["Requests", "Store", "Fragments"] as const;
type TabName = (typeof TABS)[number];

const MIN_HEIGHT = 140;
/** In milliseconds: how long changes gather before they are drawn, and how often to look for those that tell nobody. */
const GATHER = 40;
const LOOK_AGAIN = 400;

/** The button, and the panel that it opens, in a shadow root at the end of the body. Closed, it does no work. */
export class Panel implements Shell {
  readonly probe: Probe;
  readonly #host = window.document.createElement("tessera-devtools");
  readonly #shadow = this.#host.attachShadow({ mode: "open" });
  readonly #root = window.document.createElement("div");
  readonly #requests = new RequestsView(this);
  readonly #store = new StoreView(this);
  readonly #fragments = new FragmentsView(this);
  readonly #unsubscribe: () => void;
  #open: boolean;
  #tab: TabName;
  #height: number;
  #timer: { readonly id: number; readonly delay: number } | undefined;

  constructor(probe: Probe, open: boolean) {
    const [wasOpen, tab, height] = recall("browser", "panel");
    this.probe = probe;
    this.#open = open || wasOpen === true;
    this.#tab = TABS.find((each) => each === tab) ?? "Requests";
    this.#height = typeof height === "number" ? height : 360;
    this.#root.className = "root";
    // The app's shortcuts must not fire while the developer types here.
    this.#root.onkeydown = (event) => this.#keyPressed(event);
    addStyles(this.#shadow);
    this.#shadow.append(this.#root);
    window.document.body.append(this.#host);
    this.#unsubscribe = probe.subscribe((event) => {
      if (event?.type === "reset") this.#store.choose(undefined);
      if (this.#open) this.#drawIn(GATHER);
    });
    this.draw();
  }

  remove(): void {
    this.#unsubscribe();
    this.#store.stop();
    window.clearTimeout(this.#timer?.id);
    this.#host.remove();
  }

  draw(focusId?: string): void {
    window.clearTimeout(this.#timer?.id);
    this.#timer = undefined;
    if (!this.#open || this.#tab !== "Store") this.#store.stop();
    patch(this.#root, [this.#open ? this.#panel() : this.#launcher()]);
    if (focusId) this.#shadow.getElementById(focusId)?.focus();
    // It hears of no unmount, local write or collection, nor of the passing of time.
    if (this.#open && this.#tab !== "Requests") this.#drawIn(LOOK_AGAIN);
  }

  showRequest(id: number): void {
    this.#requests.chosen = id;
    this.#show("Requests", "details");
  }

  showRecord(record: StoreRecord): void {
    this.#store.choose(record);
    this.#show("Store", "details");
  }

  #drawIn(delay: number): void {
    if (this.#timer && this.#timer.delay <= delay) return;
    window.clearTimeout(this.#timer?.id);
    this.#timer = { id: window.setTimeout(() => this.draw(), delay), delay };
  }

  #changed(focusId?: string): void {
    remember("browser", "panel", [this.#open, this.#tab, this.#height]);
    this.draw(focusId);
  }

  #show(tab: TabName, focusId = `tab-${tab}`): void {
    this.#tab = tab;
    this.#changed(focusId);
  }

  #toggle(): void {
    this.#open = !this.#open;
    this.#changed(this.#open ? `tab-${this.#tab}` : "launcher");
  }

  #keyPressed(event: KeyboardEvent): void {
    if (!this.#open) return;
    event.stopPropagation();
    const { type, value } = event.target as HTMLInputElement;
    const clearsSearch = type === "search" && !!value;
    if (event.key === "Escape" && !event.defaultPrevented && !clearsSearch) this.#toggle();
  }

  /** A rule that is forgotten would look like a fault of the app, so it shows even while the panel is closed. */
  #rulesInForce(): string {
    return [...this.probe.faults.rules]
      .map(([name, rule]) => `${rule === "hold" ? "Holding" : "Failing"} ${name}`)
      .join(", ");
  }

  #launcher(): Tag {
    const rules = this.#rulesInForce();
    const label = "Open Tessera devtools";
    return button([logo(), rules && h("span", "clip", rules)], () => this.#toggle(), {
      id: "launcher",
      className: "launcher",
      label: rules ? `${label}. ${rules}` : label,
      title: label,
    });
  }

  #panel(): Tag {
    const tab = this.#tab;
    const view = { Requests: this.#requests, Store: this.#store, Fragments: this.#fragments }[tab];
    const rules = this.#rulesInForce();
    const showRules = (): void => {
      this.#fragments.chosen = this.probe.faults.rules.keys().next().value;
      this.#show("Fragments", "details");
    };
    return h(
      "section",
      { className: "panel", label: "Tessera devtools", css: `height:${this.#fitted(this.#height)}px` },
      this.#handle(),
      h(
        "div",
        "top",
        h("span", "brand", logo(), h("span", "", "Tessera")),
        this.#tabs(),
        h("span", { key: "spacer", className: "spacer" }),
        rules && button(rules, showRules, { key: "rules", className: "pill info clip" }),
        tab === "Requests" && this.#requests.tools(),
        button("×", () => this.#toggle(), {
          key: "close",
          className: "quiet close",
          label: "Close Tessera devtools",
        }),
      ),
      h(
        "div",
        {
          key: "view",
          id: "view",
          className: "view",
          role: "tabpanel",
          more: [["aria-labelledby", `tab-${tab}`]],
        },
        view.render(),
      ),
    );
  }

  #tabs(): Child {
    const onKey = (event: KeyboardEvent): void => {
      const to = moved(event.key, "ArrowLeft", "ArrowRight", TABS.indexOf(this.#tab), TABS.length);
      if (to === undefined) return;
      event.preventDefault();
      this.#show(TABS.at(to % TABS.length)!);
    };
    const tabs = TABS.map((name) =>
      button(name, () => this.#show(name), {
        id: `tab-${name}`,
        role: "tab",
        tabIndex: name === this.#tab ? 0 : -1,
        more: [
          ["aria-selected", name === this.#tab],
          ["aria-controls", "view"],
        ],
      }),
    );
    return h("div", { className: "tabs", role: "tablist", label: "Views", onKey }, tabs);
  }

  #fitted(height: number): number {
    return Math.round(Math.max(MIN_HEIGHT, Math.min(height, window.innerHeight - 40)));
  }

  #handle(): Tag {
    const resize = (height: number): void => {
      this.#height = this.#fitted(height);
      this.#changed();
    };
    const height = this.#fitted(this.#height);
    return h("div", {
      key: "handle",
      className: "handle",
      role: "separator",
      label: "Resize the panel",
      tabIndex: 0,
      more: [
        ["aria-valuenow", height],
        ["aria-valuemin", MIN_HEIGHT],
        ["aria-valuemax", this.#fitted(Infinity)],
      ],
      onKey(event) {
        if (event.key !== "ArrowUp" && event.key !== "ArrowDown") return;
        event.preventDefault();
        resize(height + (event.key === "ArrowUp" ? 40 : -40));
      },
      onPointerDown(event) {
        const handle = event.currentTarget as HTMLElement;
        event.preventDefault();
        handle.setPointerCapture?.(event.pointerId);
        handle.onpointermove = ({ clientY }) => resize(height + event.clientY - clientY);
        handle.onpointerup = handle.onpointercancel = () => (handle.onpointermove = null);
      },
    });
  }
}

function logo(): Tag {
  return h("span", "logo", h("i", ""), h("i", ""), h("i", ""), h("i", ""));
}
