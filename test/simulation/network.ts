import type { Payload, Transport, TransportRequest } from "tessera-graphql/core";
import type { Row, Server } from "./server.ts";

/** Lets every promise run that can. */
export function rest(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}

/** One request, whose payloads wait until they are delivered. They keep their order, as on one connection. */
export class Exchange {
  readonly name: string;
  readonly request: TransportRequest;
  readonly waiting: Payload[] = [];
  #open = true;
  #hand: (next: Payload | Error) => void = () => {};

  constructor(name: string, request: TransportRequest) {
    this.name = name;
    this.request = request;
    request.signal.addEventListener("abort", () => this.fail());
  }

  get open(): boolean {
    return this.#open;
  }

  get isFurtherPage(): boolean {
    const { after, before, offset } = this.request.variables ?? {};
    return !!(after ?? before ?? offset);
  }

  deliver(): void {
    this.#hand(this.waiting.shift()!);
    if (!this.waiting.length && this.request.kind !== "subscription") this.#open = false;
  }

  fail(): void {
    if (!this.#open) return;
    this.#open = false;
    this.#hand(new Error("The connection broke."));
  }

  async *payloads(): AsyncGenerator<Payload> {
    while (this.#open) {
      const next = await new Promise<Payload | Error>((resolve) => (this.#hand = resolve));
      if (next instanceof Error) throw next;
      yield next;
    }
  }
}

/** Takes each request to the server at once, and holds the answers back. */
export class Network {
  readonly exchanges: Exchange[] = [];
  /** The server could not run a request, which is the client's fault. */
  readonly rejections: Error[] = [];
  readonly #server: Server;
  #step = 0;
  #sentInStep = 0;

  constructor(server: Server) {
    this.#server = server;
  }

  readonly transport: Transport = (request) => {
    const exchange = new Exchange(`#${this.#step}.${++this.#sentInStep}`, request);
    this.exchanges.push(exchange);
    if (request.kind !== "subscription") {
      this.#server.answer(request).then(
        (payloads) => exchange.waiting.push(...payloads),
        (error) => this.rejections.push(error),
      );
    }
    return exchange.payloads();
  };

  /** The exchanges that have a payload to deliver, oldest first. */
  get busy(): Exchange[] {
    return this.exchanges.filter(({ open, waiting }) => open && waiting.length);
  }

  /** A request is named after the step that sent it, so it keeps its name when other steps are taken out. */
  beginStep(step: number): void {
    this.#step = step;
    this.#sentInStep = 0;
  }

  find(name: string): Exchange | undefined {
    return this.busy.find((exchange) => exchange.name === name);
  }

  publish(row: Row): void {
    for (const { open, request, waiting } of this.exchanges) {
      if (open && request.kind === "subscription") waiting.push(this.#server.event(request, row));
    }
  }
}
