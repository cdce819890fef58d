import type { Operation } from "../../store/operation.ts";
import type { SendOptions } from "./dispatcher.ts";
import type { ClientRequest, RequestPlan } from "./request.ts";

/** Sends the requests of one operation, and of the operations that are cut from it. */
export interface Sender {
  readonly operation: Operation;
  /** The headers and extensions of its oldest reader. */
  readonly options: SendOptions;
  /** Joins a request under way that will do as well, or else sends one. */
  fetch(plan: RequestPlan, operation?: Operation): ClientRequest;
}
