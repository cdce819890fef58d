import { fieldLabel, recordName } from "../../observe/names.ts";
import { fieldNameOf } from "../../plan/storage-key.ts";
import { isGone, isStored } from "../../store/records/annotations.ts";
import { hasLinks, isRoot, nodeOf, StoreRecord } from "../../store/records/record.ts";
import { messageOf } from "../../support/errors.ts";
import { isList } from "../../support/json.ts";
import { editField, fieldOf, keysOf, refTo } from "../model/fields.ts";
import type { FieldTag, StoredField } from "../model/fields.ts";
import { keepersOf } from "../model/keepers.ts";
import { preview } from "../model/preview.ts";
import { Survey } from "../model/survey.ts";
import { h } from "./dom.ts";
import type { Child } from "./dom.ts";
import { button, empty, link, pill, section } from "./widgets.ts";
import type { Shell, Tone } from "./widgets.ts";

/** How many fields, and links of one field, are shown at first. */
const PAGE = 50;
/** Nothing tells when a reader leaves, so the keepers are looked for again after so many milliseconds. */
const KEEPERS_LAST = 1000;

/** One record: its fields, the ways to change it, and what keeps it. */
export class RecordView {
  record: StoreRecord;
  readonly #shell: Shell;
  readonly #follow: (record: StoreRecord) => void;
  readonly #keepers: Survey<string[]>;
  #editing: { readonly key: string; text: string; problem?: string } | undefined;
  #limit = PAGE;

  constructor(shell: Shell, record: StoreRecord, follow: (record: StoreRecord) => void) {
    this.record = record;
    this.#shell = shell;
    this.#follow = follow;
    this.#keepers = new Survey(() => shell.draw());
  }

  stop(): void {
    this.#keepers.stop();
  }

  render(): Child {
    const { store, dispatcher } = this.#shell.probe;
    const record = (this.record = this.#current());
    const title = h("h2", "mono", recordName(record));
    if (record.freed || !isStored(record)) {
      return [h("header", "", title), empty(isGone(record) ? "It was evicted." : "It is not in the store.")];
    }
    const keys = keysOf(record);
    const age = `${store.transactions.version.at} ${Math.floor(performance.now() / KEEPERS_LAST)}`;
    const keepers = this.#keepers.ask(record, age, () => keepersOf(store, record));
    const nothing =
      store.options.gc === false
        ? "Nothing, but collection is off."
        : "Nothing. The next collection frees it.";
    return [
      h(
        "header",
        "",
        title,
        h("span", "spacer"),
        button("Invalidate", () =>
          this.#change(() => dispatcher.store.invalidate(refTo(dispatcher, record))),
        ),
        button(
          "Evict",
          () => this.#change(() => dispatcher.store.evict(refTo(dispatcher, record)), "details"),
          { className: "danger" },
        ),
      ),
      h(
        "table",
        { label: "Fields" },
        h(
          "tbody",
          "",
          keys.slice(0, this.#limit).map((key, index) => this.#row(fieldOf(store, record, key), index)),
        ),
      ),
      this.#more(keys.length),
      section(
        "Kept by",
        !keepers && h("p", "muted", "Looking…"),
        keepers?.length === 0 && h("p", "muted", nothing),
        h(
          "ul",
          "",
          keepers?.slice(0, PAGE).map((name) => h("li", "", name)),
        ),
      ),
    ];
  }

  /** The record that now stands for the chosen one, as after an eviction and a refetch. */
  #current(): StoreRecord {
    const { records } = this.#shell.probe.store;
    const record = this.record.successor?.record ?? this.record;
    if (isRoot(record) && !record.name) return records.root;
    return (typeof record.scope === "string" && records.tables.get(record.scope)?.get(record.name)) || record;
  }

  #change(work: () => void, focusId?: string): void {
    work();
    this.#shell.draw(focusId);
  }

  #more(count: number): Child {
    return (
      count > this.#limit &&
      link(`${count - this.#limit} more…`, () => this.#change(() => (this.#limit *= 4), "details"))
    );
  }

  #row({ key, value, tags, errors }: StoredField, index: number): Child {
    const { dispatcher } = this.#shell.probe;
    const label = fieldLabel(key);
    const editId = `edit-${index}`;
    const editable = !hasLinks(value) && !tags.includes("paged");
    const edit = (): void =>
      this.#change(() => (this.#editing = { key, text: JSON.stringify(value) }), "editor");
    const invalidate = (): void =>
      this.#change(() => dispatcher.store.invalidate(refTo(dispatcher, this.record), fieldNameOf(key)));
    return h(
      "tr",
      { key },
      h("th", { className: "mono", more: [["scope", "row"]] }, label),
      h(
        "td",
        "",
        this.#editing?.key === key
          ? this.#editor(editId)
          : h(
              "div",
              "value",
              this.#value(value, key),
              tags.map((tag) => pill(toneOf(tag), tag)),
            ),
        errors.map((message) => h("p", "error", message)),
      ),
      h(
        "td",
        "actions",
        editable &&
          button("Edit", edit, { key: "edit", id: editId, className: "quiet", label: `Edit ${label}` }),
        !tags.includes("local") &&
          button("Invalidate", invalidate, { className: "quiet", label: `Invalidate ${label}` }),
      ),
    );
  }

  #value(value: unknown, key: string): Child {
    if (value instanceof StoreRecord) {
      const node = nodeOf(value, key);
      const name =
        node instanceof StoreRecord && node !== value ? `edge to ${recordName(node)}` : recordName(value);
      return link(name, () => this.#follow(value));
    }
    if (!isList(value) || !hasLinks(value)) return h("span", "mono json", preview(value, 2000));
    return [value.slice(0, this.#limit).map((item) => this.#value(item, key)), this.#more(value.length)];
  }

  #editor(editId: string): Child {
    const editing = this.#editing!;
    const close = (): void => this.#change(() => (this.#editing = undefined), editId);
    const save = (): void => {
      try {
        editField(this.#shell.probe.store, this.record, editing.key, JSON.parse(editing.text));
      } catch (error) {
        editing.problem =
          error instanceof SyntaxError
            ? 'That is not JSON. Text goes in quotes: "like this".'
            : messageOf(error);
        return this.#shell.draw("editor");
      }
      close();
    };
    const onKey = (event: KeyboardEvent): void => {
      if (event.isComposing || (event.key !== "Enter" && event.key !== "Escape")) return;
      event.preventDefault();
      (event.key === "Enter" ? save : close)();
    };
    const label = `New value of ${fieldLabel(editing.key)}, as JSON`;
    return [
      h(
        "div",
        { key: "editor", className: "editor" },
        h("input", {
          id: "editor",
          className: "mono",
          label,
          initial: editing.text,
          onKey,
          onInput: (text) => (editing.text = text),
        }),
        button("Set", save),
        button("Cancel", close, { className: "quiet" }),
      ),
      editing.problem && h("p", { className: "error", role: "alert" }, editing.problem),
    ];
  }
}

function toneOf(tag: FieldTag): Tone {
  if (tag === "error") return "bad";
  if (tag === "optimistic") return "info";
  return tag === "paged" || tag === "local" ? "plain" : "wait";
}
