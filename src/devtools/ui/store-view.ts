import { recordName } from "../../observe/names.ts";
import { isEmbedded, isRoot } from "../../store/records/record.ts";
import type { StoreRecord } from "../../store/records/record.ts";
import { plural } from "../model/preview.ts";
import { search } from "../model/search.ts";
import type { Matches } from "../model/search.ts";
import { Survey } from "../model/survey.ts";
import { h } from "./dom.ts";
import type { Child, Tag } from "./dom.ts";
import { RecordView } from "./record-view.ts";
import { button, columns, empty, listbox, pill } from "./widgets.ts";
import type { Shell } from "./widgets.ts";

const MAX_TRAIL = 50;

/** A search of the records, beside the one that is chosen. */
export class StoreView {
  readonly #shell: Shell;
  readonly #matches: Survey<Matches>;
  #text = "";
  #chosen: RecordView | undefined;
  /** The records whose links led to the chosen one. */
  #trail: StoreRecord[] = [];

  constructor(shell: Shell) {
    this.#shell = shell;
    this.#matches = new Survey(() => shell.draw());
  }

  choose(record: StoreRecord | undefined, trail: StoreRecord[] = []): void {
    this.#chosen?.stop();
    this.#trail = trail.slice(-MAX_TRAIL);
    this.#chosen =
      record && new RecordView(this.#shell, record, (linked) => this.#go(linked, [...this.#trail, record]));
  }

  stop(): void {
    this.#matches.stop();
    this.#chosen?.stop();
  }

  render(): Tag {
    const { records, transactions } = this.#shell.probe.store;
    const matches = this.#matches.ask(this.#text, transactions.version, () => search(records, this.#text));
    const chosen = this.#chosen;
    const field = h("input", {
      label: "Search the store",
      placeholder: "Search by type, id or value",
      initial: this.#text,
      more: [
        ["type", "search"],
        ["spellcheck", false],
      ],
      onInput: (text) => {
        this.#text = text;
        this.#shell.draw();
      },
    });
    const count = h(
      "span",
      { className: "muted", role: "status" },
      matches ? plural(matches.count, "record") : "Searching…",
    );
    const previous = this.#trail.at(-1);
    const back =
      previous &&
      button(`← ${recordName(previous)}`, () => this.#go(previous, this.#trail.slice(0, -1)), {
        className: "link back",
      });
    return columns(
      "store",
      [h("div", "search", field, count), matches && this.#list(matches)],
      chosen,
      chosen ? [back, chosen.render()] : empty("Choose a record to see its fields, and what keeps it."),
    );
  }

  #go(record: StoreRecord, trail: StoreRecord[]): void {
    this.choose(record, trail);
    this.#shell.draw("details");
  }

  #list({ records, count }: Matches): Child {
    if (!count) return empty("Nothing matches.");
    const layers = [...this.#shell.probe.store.transactions.layers];
    const options = records.map((record) => ({
      value: record,
      content: [
        h("span", "mono clip", recordName(record)),
        h("span", "muted clip", hintOf(record)),
        layers.some(({ footprint }) => footprint.written.has(record)) && pill("info", "optimistic"),
      ],
    }));
    return [
      listbox("Records", options, this.#chosen?.record, (record) => {
        this.choose(record);
        this.#shell.draw();
      }),
      count > records.length &&
        h("p", "muted more", `The first ${records.length} are shown. Search to narrow them.`),
    ];
  }
}

/** The first text that is not its id, which is usually a title or a name. */
function hintOf(record: StoreRecord): string {
  if (isRoot(record)) return "";
  const isHint = (value: unknown): value is string =>
    typeof value === "string" && value !== record.typename && value !== record.name;
  return (
    Object.values(record.fields).find(isHint)?.slice(0, 80) ?? (isEmbedded(record) ? record.typename : "")
  );
}
