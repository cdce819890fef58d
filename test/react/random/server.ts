import type { Transport, TransportRequest } from "tessera-graphql";

/** A request that the server has run, and whose payloads are waiting for the network. */
export interface Call {
  readonly request: TransportRequest;
  readonly id: number;
  /** Lets the next payload through. With `spoiled`, a query's title is null because of an error. */
  deliver(spoiled?: boolean): void;
  fail(): void;
}

/** Runs each request at once, as whoever is signed in, and holds its payloads until the test lets them go. */
export class Server {
  user = 0;
  readonly calls: Call[] = [];
  /** The books whose title has failed for this user. */
  readonly spoiled = new Set<number>();
  readonly #versions = new Map<number, number>();
  readonly #unfinished = new Set<Call>();

  title(id: number): string {
    return `user${this.user}:${id}.${this.#versions.get(id) ?? 0}`;
  }

  blurb(id: number): string {
    return `user${this.user}:about${id}`;
  }

  edit(id: number): void {
    this.#versions.set(id, (this.#versions.get(id) ?? 0) + 1);
  }

  open(...kinds: TransportRequest["kind"][]): Call[] {
    return [...this.#unfinished].filter(
      ({ request }) => !request.signal.aborted && kinds.includes(request.kind),
    );
  }

  readonly transport: Transport = (request) => {
    const id = Number(request.variables.id);
    if (request.kind === "mutation") this.edit(id);
    const payloads = this.#run(request, id);
    const queue: (object | Error)[] = [];
    let wake = () => {};
    const push = (item: object | Error) => {
      queue.push(item);
      wake();
    };
    const call: Call = {
      request,
      id,
      deliver: (spoiled) => {
        if (request.kind === "subscription") return push({ data: { viewers: `user${this.user}:${id}` } });
        const payload = payloads.shift();
        if (!payloads.length) this.#unfinished.delete(call);
        if (!spoiled || request.kind !== "query" || !payload.data) return push(payload);
        this.spoiled.add(id);
        const errors = [{ message: "No title", path: ["book", "title"] }];
        push({ ...payload, data: { book: { ...payload.data.book, title: null } }, errors });
      },
      fail: () => {
        this.#unfinished.delete(call);
        push(new Error("offline"));
      },
    };
    this.calls.push(call);
    this.#unfinished.add(call);
    return (async function* () {
      for (;;) {
        if (!queue.length) await new Promise<void>((resolve) => (wake = resolve));
        const item = queue.shift()!;
        if (item instanceof Error) throw item;
        yield item;
      }
    })();
  };

  #run({ kind, query }: TransportRequest, id: number): any[] {
    const book = { __typename: "Book", id, title: this.title(id) };
    const blurb = this.blurb(id);
    if (kind === "mutation") return [{ data: { rename: book } }];
    if (!query!.includes("@defer")) return [{ data: { book: { ...book, blurb } } }];
    return [
      { data: { book }, pending: [{ id: "0", path: ["book"] }], hasNext: true },
      { incremental: [{ id: "0", data: { blurb } }], completed: [{ id: "0" }], hasNext: false },
    ];
  }
}
