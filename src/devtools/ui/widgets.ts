import type { StoreRecord } from "../../store/records/record.ts";
import type { Probe } from "../model/probe.ts";
import { h } from "./dom.ts";
import type { Child, Props, Tag } from "./dom.ts";

/** What a view needs of the panel. */
export interface Shell {
  readonly probe: Probe;
  /** Draws at once. With an id, that element then gets the focus. */
  draw(focusId?: string): void;
  showRequest(id: number): void;
  showRecord(record: StoreRecord): void;
}

export type Tone = "good" | "wait" | "bad" | "info" | "plain";

export function button(text: Child, onClick: () => void, props: Props = {}): Tag {
  return h("button", { ...props, onClick }, text);
}

export function link(text: string, onClick: () => void): Tag {
  return button(text, onClick, { className: "link" });
}

export function pill(tone: Tone, text: string): Tag {
  return h("span", `pill ${tone}`, text);
}

export function section(title: string, ...children: readonly Child[]): Tag {
  return h("section", { key: title, label: title }, h("h3", "", title), children);
}

export function empty(text: string): Tag {
  return h("p", { key: "empty", className: "empty" }, text);
}

/** A list on the left, and the details of what is chosen on the right. */
export function columns(name: string, master: Child, chosen: unknown, details: Child): Tag {
  return h(
    "div",
    { key: name, className: `columns ${name}` },
    h("div", "master", master),
    h(
      "div",
      { key: chosen, id: "details", className: "details", role: "region", label: "Details", tabIndex: 0 },
      details,
    ),
  );
}

export interface Option<Value> {
  readonly value: Value;
  readonly content: Child;
  /** Stands above it, and above those that follow. */
  readonly heading?: Child;
}

/** One stop for the Tab key, in which the arrow keys choose. */
export function listbox<Value>(
  label: string,
  options: readonly Option<Value>[],
  chosen: Value | undefined,
  choose: (value: Value) => void,
): Tag {
  const at = options.findIndex(({ value }) => value === chosen);
  const onKey = (event: KeyboardEvent): void => {
    const to = moved(event.key, "ArrowUp", "ArrowDown", at, options.length);
    if (to === undefined) return;
    const list = event.currentTarget as Element;
    event.preventDefault();
    choose(options[Math.min(Math.max(to, 0), options.length - 1)]!.value);
    list.querySelector("#chosen")?.scrollIntoView?.({ block: "nearest" });
  };
  return h(
    "div",
    {
      key: "list",
      id: "list",
      className: "list",
      role: "listbox",
      label,
      tabIndex: 0,
      more: [["aria-activedescendant", at < 0 ? undefined : "chosen"]],
      onKey,
    },
    options.map(({ value, content, heading }, index) => [
      !!heading && h("div", { className: "heading", more: [["aria-hidden", true]] }, heading),
      h(
        "div",
        {
          key: value,
          id: index === at ? "chosen" : undefined,
          className: "row",
          role: "option",
          more: [["aria-selected", index === at]],
          onClick: () => choose(value),
        },
        content,
      ),
    ]),
  );
}

/** The position that a key leads to, which may be one beyond either end. */
export function moved(
  key: string,
  back: string,
  forward: string,
  at: number,
  count: number,
): number | undefined {
  if (key === back) return at - 1;
  if (key === forward) return at + 1;
  if (key === "Home") return 0;
  return key === "End" ? count - 1 : undefined;
}
