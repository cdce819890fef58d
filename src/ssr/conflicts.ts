import type { OperationRequests } from "../client/requests/operation-requests.ts";
import type { ClientRequest } from "../client/requests/request.ts";
import { storedForm } from "../store/write/response-object.ts";
import { equal } from "../support/json.ts";
import { plainPlan } from "./served-response.ts";

/** For a response whose age is unsure: if a write that won over it says otherwise, a new request settles the matter. */
export function settleConflicts(request: ClientRequest, requests: OperationRequests): void {
  request.observers.add({
    progressed() {
      if (request.state.kind !== "done" || !requests.canAsk || !hasLost(request)) return;
      queueMicrotask(() => requests.fetch(plainPlan(requests.options)));
    },
  });
}

function hasLost({ response, operation, sentAt }: ClientRequest): boolean {
  const { root, objects } = response!.tree;
  return [root!, ...objects].some((object) =>
    object.shape.fields.some((field) => {
      const brought = object.get(field);
      const stored = object.record.fields[field.key];
      if (brought === undefined || field.window) return false;
      if (!operation.store.order.isSuperseded(object.record, field.key, { kind: "query", sentAt }))
        return false;
      return field.plan ? storedForm(brought, stored) !== stored : !equal(brought, stored);
    }),
  );
}
