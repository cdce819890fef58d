import type { ListEdit } from "../order/write-order.ts";
import { isListed } from "../records/annotations.ts";
import { nodeOf } from "../records/record.ts";
import type { StoreRecord } from "../records/record.ts";
import { rowsOf } from "./pages.ts";
import type { Page, Run } from "./pages.ts";

type Rows = readonly unknown[];

interface Facts extends Pick<ListEdit, "action" | "item" | "node"> {
  /** The list's storage key. */
  readonly key: string;
  /** The edits of this list that were sent later, and yet were made first. */
  readonly rivals: readonly ListEdit[];
  /** Only for offset pages, whose rows may show them already: all edits of the field that were sent later. */
  readonly sentLater: readonly ListEdit[] | undefined;
  /** Gives the item in the form that these rows have. */
  newRow(rows: Rows): StoreRecord;
}

/** Works out what one edit makes of one list. It writes no list itself. */
export class RowEdit {
  readonly #facts: Facts;

  constructor(facts: Facts) {
    this.#facts = facts;
  }

  inList(rows: Rows): Rows {
    if (this.#facts.action === "remove") return this.#others(rows);
    return this.#isIn(rows) ? rows : this.#added(rows, this.#facts.newRow(rows));
  }

  inRun(stored: Run): Run {
    const { action, sentLater } = this.#facts;
    const run = action === "prepend" && sentLater ? this.#withLeadLifted(stored) : stored;
    const { pages, prepended, appended } = run;
    if (action === "remove") {
      const kept = pages.map((page) =>
        this.#isIn(page.rows) ? { ...page, rows: this.#others(page.rows) } : page,
      );
      return { ...run, pages: kept, prepended: this.#others(prepended), appended: this.#others(appended) };
    }
    const rows = rowsOf(run);
    if (this.#isIn(rows)) return run;
    const row = this.#facts.newRow(rows);
    if (action === "append") return { ...run, appended: this.#added(appended, row) };
    return { ...run, prepended: this.#added(prepended, row) };
  }

  #isItem(row: unknown): boolean {
    const { item, node, key } = this.#facts;
    return row === item || nodeOf(row, key) === node;
  }

  #isIn(rows: Rows): boolean {
    return rows.some((row) => this.#isItem(row));
  }

  #others(rows: Rows): unknown[] {
    return rows.filter((row) => isListed(row, this.#facts.key) && !this.#isItem(row));
  }

  /** Rows that overlapping mutations add stand in the order in which those were sent. */
  #added(rows: Rows, row: StoreRecord): Rows {
    const others = this.#others(rows);
    const stays = (each: unknown): boolean => !this.#yieldsTo(each);
    const place = this.#facts.action === "append" ? others.findLastIndex(stays) + 1 : others.findIndex(stays);
    return others.toSpliced(place < 0 ? others.length : place, 0, row);
  }

  #yieldsTo(row: unknown): boolean {
    const { action, key, rivals } = this.#facts;
    return (
      this.#isLater(row) ||
      rivals.some(
        (other) => other.action === action && (other.item === row || other.node === nodeOf(row, key)),
      )
    );
  }

  #isLater(row: unknown): boolean {
    const { action, sentLater } = this.#facts;
    return !!sentLater?.some((other) => other.action === action && other.node === row);
  }

  /**
   * A first offset page may start with a row that was prepended later than some which it lacks. No further page would
   * put those in their place, so the row moves in among them.
   */
  #withLeadLifted(run: Run): Run {
    const [first, ...rest] = run.pages as [Page, ...Page[]];
    const end = [...first.rows, undefined].findIndex(
      (row) => !row || !(this.#isItem(row) || this.#isLater(row)),
    );
    const lead = first.rows.slice(0, end);
    const earlier = run.prepended.filter((row) => !this.#isLater(row));
    const misordered = this.#isIn(lead) ? earlier.length > 0 : end > 0 && !this.#isIn(rowsOf(run));
    if (!misordered) return run;
    const prepended = [...run.prepended.filter((row) => this.#isLater(row)), ...lead, ...earlier];
    return { ...run, prepended, pages: [{ ...first, rows: first.rows.slice(end) }, ...rest] };
  }
}
