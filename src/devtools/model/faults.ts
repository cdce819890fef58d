import type { ClientRequest } from "../../client/requests/request.ts";
import type { CompletedEvent, PartEvent, ResponseEvent } from "../../incremental/events.ts";
import { anchorOf, deferralsAt, deferralsOf, ownersOf, placeOf } from "../../observe/deferrals.ts";
import type { Deferral } from "../../observe/deferrals.ts";
import { ensure, NONE } from "../../support/collections.ts";
import { isList, isObject } from "../../support/json.ts";
import { recall, remember } from "./storage.ts";

export type Rule = "hold" | "fail";

/**
 * Holds or fails deferred parts by name. It works on events, after the transport and the decoder, so it is
 * the same for every format and for `emulateDefer`.
 */
export class Faults {
  /** They last as long as the browser's tab, since a reload is the usual way to see one work. */
  readonly rules = new Map<string, Rule>();
  readonly #held = new Map<ClientRequest, ResponseEvent[]>();
  /** A part may come in several pieces, and fails once. */
  readonly #failed = new WeakMap<ClientRequest, Set<string>>();
  /** The request whose held events are being looked at again. */
  #releasing: ClientRequest | undefined;

  constructor() {
    for (const [name, rule] of recall("tab", "rules").filter(isList)) {
      if (typeof name === "string" && (rule === "hold" || rule === "fail")) this.rules.set(name, rule);
    }
  }

  set(name: string, rule: Rule | undefined): void {
    if (rule) this.rules.set(name, rule);
    else this.rules.delete(name);
    remember("tab", "rules", [...this.rules]);
    this.#reconsider();
  }

  /** Lets all go that it holds, and leaves the rules as they are. */
  releaseAll(): void {
    const rules = [...this.rules];
    this.rules.clear();
    this.#reconsider();
    for (const [name, rule] of rules) this.rules.set(name, rule);
  }

  isHolding(request: ClientRequest): boolean {
    return this.#held.has(request);
  }

  /** A response that broke off has no end to keep back, and fails as it would have. */
  holdsEnd(request: ClientRequest): boolean {
    return this.#held.get(request)?.at(-1)?.kind === "end";
  }

  /** Of the events that have come, gives those to write now. */
  sift(request: ClientRequest, events: ResponseEvent[]): ResponseEvent[] {
    const { operation, plan } = request;
    // What came with the page is in its HTML already, and a fixture has controls of its own.
    const exempt = plan.sentAt !== undefined || plan.intent.fixture || operation.document!.kind !== "query";
    const earlier = this.#held.get(request);
    if (exempt || (!earlier && !this.rules.size) || !deferralsOf(operation).length) return events;

    const again = request === this.#releasing;
    const held = again ? [] : (earlier ?? []);
    const passed: ResponseEvent[] = [];
    for (const event of again ? [...(earlier ?? NONE), ...events] : events) {
      const isPart = event.kind === "part" || (event.kind === "completed" && event.errors.length > 0);
      const ruled = isPart ? this.#ruledOwners(request, event) : NONE;
      const holds = ruled.some(({ name }) => this.rules.get(name) === "hold");
      if (ruled.length && event.kind === "part" && !again) passed.push(...this.#sharedPiece(request, event));
      if (holds || (event.kind === "end" && held.length)) held.push(event);
      else if (isPart && ruled.length) passed.push(...this.#failures(request, event, ruled));
      else passed.push(event);
    }
    if (!held.length) this.#held.delete(request);
    else this.#held.set(request, held);
    if (held.length && !earlier)
      request.observers.add({ progressed: () => request.ended && this.#held.delete(request) });
    return passed;
  }

  #reconsider(): void {
    for (const request of [...this.#held.keys()]) {
      this.#releasing = request;
      request.receive();
      this.#releasing = undefined;
    }
  }

  /** The deferrals whose rules stop an event. Fields that are shared with a part which has no rule go through. */
  #ruledOwners(request: ClientRequest, event: PartEvent | CompletedEvent): readonly Deferral[] {
    const ruled = ownersOf(request, event).map((owner) => this.#outermostRuled(owner));
    return ruled.every((each) => !!each) ? ruled : NONE;
  }

  /** What other parts select too. A server sends that once, so they would be incomplete without it. */
  #sharedPiece(request: ClientRequest, event: PartEvent): PartEvent[] {
    const all = deferralsAt(request, event.path);
    const free = all.filter((each) => !this.#outermostRuled(each));
    const asks = ({ fields, added }: Deferral, field: string): boolean =>
      fields.has(field) || added.has(field);
    const pick = (value: unknown, place: string): unknown => {
      if (isList(value)) return value.map((item) => pick(item, place));
      if (!isObject(value)) return value;
      const entries = Object.entries(value).flatMap(([alias, inner]) => {
        const field = `${place}.${alias}`;
        const wanted = free.some((each) => asks(each, field)) || !all.some((each) => asks(each, field));
        return wanted ? [[alias, pick(inner, field)]] : [];
      });
      return Object.fromEntries(entries);
    };
    const place = placeOf(event.path);
    const aliases = isObject(event.data) ? Object.keys(event.data) : NONE;
    const shares = aliases.some((alias) => free.some(({ fields }) => fields.has(`${place}.${alias}`)));
    return shares ? [{ ...event, label: undefined, data: pick(event.data, place), errors: NONE }] : [];
  }

  #outermostRuled(deferral: Deferral | undefined): Deferral | undefined {
    if (!deferral) return undefined;
    return this.#outermostRuled(deferral.parent) ?? (this.rules.has(deferral.name) ? deferral : undefined);
  }

  #failures(
    request: ClientRequest,
    event: PartEvent | CompletedEvent,
    ruled: readonly Deferral[],
  ): CompletedEvent[] {
    const failed = ensure(this.#failed, request, () => new Set());
    return ruled.flatMap((deferral) => {
      const path = anchorOf(deferral, event.path);
      const label = deferral.group.partId;
      const id = [label, ...path].join();
      if (failed.has(id)) return [];
      failed.add(id);
      const errors = [{ message: `The devtools made ${deferral.name} fail.`, path }];
      return { kind: "completed", path, label, errors };
    });
  }
}
