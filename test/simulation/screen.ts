import type {
  Client,
  FragmentState,
  QueryActions,
  Result,
  Watcher,
  WatchOptions,
} from "tessera-graphql/core";
import { FIRST_ROWS } from "./server.ts";
import type { Row } from "./server.ts";
import type { View } from "./views.ts";

export interface Mounting extends WatchOptions {
  readonly variables: { readonly size: number } | { readonly id: string };
}

type Ref = { readonly id: string };

interface Data {
  readonly feed?: {
    readonly edges?: readonly { readonly node: Ref }[];
    readonly nodes?: readonly Ref[];
    readonly pageInfo?: { readonly hasNextPage: boolean; readonly hasPreviousPage: boolean };
  } | null;
  readonly rows?: readonly Ref[] | null;
  readonly row?: Ref | null;
}

/** What a subscriber was last told, so that a change which it is not told of counts as a fault. */
class Followed<Value> {
  value: Value;
  readonly stop: () => void;

  constructor(watcher: Watcher<Value>, onChange?: () => void) {
    this.stop = watcher.subscribe((value) => {
      this.value = value;
      onChange?.();
    });
    this.value = watcher.getSnapshot();
  }
}

/** A mounted view: the watcher of its query, and one for the fragment of each row. */
export class Screen {
  readonly view: View;
  readonly options: Mounting;
  readonly query: Watcher<Result<Data>> & QueryActions<Data, { offset: number }>;
  /** The rows that it has no excuse to skip. One that is added joins them when the screen has caught up. */
  owed: readonly Row[] = FIRST_ROWS;
  readonly #client: Client;
  readonly #parts = new Map<Ref, Followed<FragmentState>>();
  readonly #whole: Followed<Result<Data>>;
  #mounted = true;

  constructor(client: Client, view: View, options: Mounting) {
    this.#client = client;
    this.view = view;
    this.options = options;
    this.query = client.watch(view.query as never, options as never) as never;
    this.#whole = new Followed(this.query, () => queueMicrotask(() => this.#render()));
    this.#render();
  }

  get result(): Result<Data> {
    return this.#whole.value;
  }

  get data(): Data | undefined {
    return this.result.data;
  }

  /** False while it is loading, and when an error has left a null in the place of its list. */
  get hasList(): boolean {
    return !!(this.data?.feed?.edges ?? this.data?.feed?.nodes ?? this.data?.rows);
  }

  get ids(): string[] {
    return this.#refs.map(({ id }) => id);
  }

  /** Each row with the fields that the view promises. */
  get rows(): object[] {
    return this.#refs.map((ref) => fieldsOf(this.view, { ...ref, ...this.#parts.get(ref)?.value.data }));
  }

  /** It tells the user that something went wrong. */
  get troubled(): boolean {
    return [this.#whole, ...this.#parts.values()].some(({ value }) => value.error ?? value.errors.length);
  }

  loadNext(count?: number): void {
    const { feed, rows } = this.data ?? {};
    if (feed) this.#client.loadNext(feed, count).catch(() => {});
    if (rows) void this.query.fetchMore({ variables: { offset: rows.length } });
  }

  loadPrevious(count?: number): void {
    const feed = this.data?.feed;
    if (feed) this.#client.loadPrevious(feed, count).catch(() => {});
  }

  unmount(): void {
    this.#whole.stop();
    this.#mounted = false;
    this.#render();
  }

  get #refs(): readonly Ref[] {
    const { feed, rows, row } = this.data ?? {};
    return feed?.edges?.map(({ node }) => node) ?? feed?.nodes ?? rows ?? (row ? [row] : []);
  }

  #render(): void {
    const { fragment } = this.view;
    const refs = fragment && this.#mounted ? this.#refs : [];
    for (const ref of refs) {
      if (this.#parts.has(ref)) continue;
      const watcher = this.#client.watchFragment(fragment as never, ref as never) as Watcher<FragmentState>;
      this.#parts.set(ref, new Followed(watcher));
    }
    for (const [ref, part] of this.#parts) {
      if (refs.includes(ref)) continue;
      part.stop();
      this.#parts.delete(ref);
    }
  }
}

/** A row of the server's or of a screen's, in the form in which the two are compared. */
export function fieldsOf({ fields }: View, row: Partial<Row>): object {
  const values = fields.map((field) => [field, field === "author" ? row.author?.name : row[field]]);
  return { id: row.id, ...Object.fromEntries(values) };
}
