import { requestsOf } from "../../client/requests/operation-requests.ts";
import type { ClientRequest, RequestPlan } from "../../client/requests/request.ts";
import { outposts } from "../../client/requests/routes.ts";
import type { Path } from "../../incremental/events.ts";
import type { Keep, Retainer } from "../../store/collect/retainer.ts";
import { Operation } from "../../store/operation.ts";
import type { Operations } from "../../store/operation.ts";
import { viewOf } from "../../store/read/result.ts";
import { keyOfRecord } from "../../store/records/record.ts";
import type { StoreRecord } from "../../store/records/record.ts";
import { OwnDataReader } from "../../store/write/own-data.ts";
import type { ResponseObject } from "../../store/write/response-object.ts";
import { ensure } from "../../support/collections.ts";
import type { TesseraError } from "../../support/errors.ts";
import type { JsonObject } from "../../support/json.ts";
import { Delivery } from "../delivery.ts";
import type { Recipient } from "../delivery.ts";
import type { Host } from "../host.ts";
import { cutShort, ServedResponse } from "../served-response.ts";
import { operationNamed } from "../wire.ts";
import { ANCHOR, TOP } from "./marker.ts";
import type { Share } from "./marker.ts";
import { RowFollower } from "./row-follower.ts";
import { planAtEnd, routeAlong } from "./way.ts";

/** A share in one store, where it becomes an ordinary ref of its `home` query. */
export class SharedObject implements Retainer {
  readonly share: Share;
  readonly home: Operation;
  readonly delivery: Delivery;
  #ref: JsonObject | undefined;
  #follower: RowFollower | undefined;
  #error: TesseraError | undefined;

  constructor(operations: Operations, share: Share, host: Host) {
    this.share = share;
    this.home = operationNamed(operations, share.home);
    this.delivery = new Delivery(share.chain, host, share.first);
    if (share.offline) requestsOf(this.home).offline = true;
  }

  /** The ref of the object, or of one that its result has below it. */
  refAt(path: Path): unknown {
    const at = (ref: unknown): unknown =>
      path.reduce((value, key) => (value as JsonObject | undefined)?.[key], ref);
    if (!this.#ref) throw this.#error;
    return at(this.#follower?.ref) ?? at(this.#ref);
  }

  /** For a reader that has committed. It is told when the object has another ref. */
  readonly subscribe = (onChange: () => void): (() => void) => {
    this.delivery.reveal();
    return this.#follower?.subscribe(onChange) ?? (() => {});
  };

  retain(keep: Keep): void {
    const view = viewOf(this.#ref);
    if (view) keep(view.record, view.plan.whole);
  }

  /** A response for its payloads. Unless that begins at the root, it has a root of its own, which nothing else sees. */
  serve(plan: Partial<RequestPlan>, inHtml: boolean): ServedResponse {
    const { home, document, variables } = operationNamed(this.home.home, this.share.query);
    const operation = new Operation(home, document, variables);
    if (this.share.start) operation.renewRoot();
    return new ServedResponse(operation, inHtml, plan, this.home);
  }

  store(recipient: Recipient): void {
    this.delivery.to(recipient);
    this.#locate(recipient.served.request);
  }

  /** A server keeps it for as long as its store, and never fetches it again. */
  storeOnServer(plan: Partial<RequestPlan>, inHtml: boolean): void {
    const served = this.serve(plan, inHtml);
    requestsOf(this.home).offline = true;
    this.home.hold(this);
    this.store({ served, finish: () => served.request.fail(cutShort(this.home)) });
  }

  /** Finds out which object it is, and stores none of its data. Its readers then fetch that. */
  identify(): void {
    const served = this.serve({}, false);
    served.rehearse(JSON.parse(this.share.first), () => this.#locate(served.request));
    served.request.abort();
  }

  #locate({ response, answered, error, sentAt }: ClientRequest): void {
    const { home, share } = this;
    const { way, anchor, start } = share;
    this.#error = error;
    if (!answered) return;
    const root = response!.tree.root!;
    const below = (object: ResponseObject, alias: string): ResponseObject =>
      object.values![alias] as ResponseObject;
    const top = start ? below(root, TOP) : root;
    const object = way.slice(start).reduce((each, { alias }) => below(each, alias), top);
    const anchored = anchor ? (anchor < start ? below(root, ANCHOR) : top).record : home.root;
    this.#ref = new OwnDataReader(home.store.reader).read(object, planAtEnd(home, "masked", way));
    if (anchor < start) this.#follower = new RowFollower(home, share, anchored, top.record, this.#ref);
    if (start) this.#enterOutpost(anchored, sentAt);
  }

  /** Lets pages, refetches and invalidations find it, while the store has no way there from the root. */
  #enterOutpost(anchored: StoreRecord, sentAt: number): void {
    const { home } = this;
    const { way, anchor, start } = this.share;
    const requests = requestsOf(home);
    const route = routeAlong(home, way.slice(0, anchor), anchored);
    const isInvalidated = (): boolean => {
      if (requests.dispatcher.invalidatedAt < Math.max(sentAt, requests.latest?.sentAt ?? 0)) return false;
      // No invalidation reaches a row's own record, so any may have been meant for it.
      if (anchor < start) return true;
      const { reader, identities } = home.store;
      return !!reader.inspect(identities.live(anchored), route.at(-1)!.field.plan!, () => {}).invalidated;
    };
    ensure(outposts, home, () => new Map()).set(keyOfRecord(anchored), { route, isInvalidated });
  }
}
