import { compileDefinition } from "../document/compile.ts";
import { pageDocument } from "../document/page.ts";
import { bindVariables } from "../document/variables.ts";
import { failure } from "../support/errors.ts";
import type { GraphQLFormattedError, TesseraError } from "../support/errors.ts";
import type { JsonObject } from "../support/json.ts";
import { isList } from "../support/json.ts";
import { Entity, isEmbedded, linksIn } from "../store/entity.ts";
import { Operation } from "../store/operation.ts";
import type { Plan } from "../store/plan.ts";
import { storedValue } from "../store/refs.ts";
import type { ShapeField } from "../store/shape.ts";
import type { View } from "../store/view.ts";
import { trackerOf } from "./tracker.ts";

/** One field on the way from an operation's root to a connection. */
interface Step {
  readonly field: ShapeField;
  readonly record: Entity;
  readonly inList: boolean;
}

/** The cursor from which a connection goes on, if it has more in that direction. */
export function cursorOf(connection: Entity, backward: boolean): unknown {
  const { pageInfo } = connection.fields;
  const info = pageInfo instanceof Entity ? pageInfo.fields : {};
  const more = backward ? info.hasPreviousPage : info.hasNextPage;
  return more ? ((backward ? info.startCursor : info.endCursor) ?? undefined) : undefined;
}

/** Loads the page after or before those that a connection has. It does nothing when there is none. */
export function loadPage(view: View | undefined, backward: boolean, count?: number): Promise<void> {
  return new Promise((resolve, reject) => {
    if (count !== undefined && !(Number.isInteger(count) && count > 0)) {
      throw failure(
        "DOCUMENT",
        `Cannot load ${count} items.`,
        process.env.NODE_ENV !== "production" &&
          "Pass a whole number above 0, or none for the query's own page size.",
      );
    }
    const owner = view?.plan.operation;
    const record = view && owner?.cache.live(view.record, true);
    const steps = record && owner?.document && pathTo(record, owner.root, owner.plan("full"));
    if (!steps) {
      throw failure(
        "DOCUMENT",
        "This object is not a @connection field of any query.",
        process.env.NODE_ENV !== "production" &&
          "Put @connection on the field, and pass the object that a query's result has for it.",
      );
    }
    const { cache } = owner;
    const document = owner.document!;
    const cursor = cursorOf(record, backward);
    if (cursor === undefined) return resolve();

    // A list has no path that picks one item, and a mutation must not be sent again.
    const lastList = steps.findLastIndex((step) => step.inList);
    const needsAnchor = lastList >= 0 || document.kind !== "query";
    const depth =
      steps.findLastIndex((step, index) => index >= lastList && index < steps.length - 1 && selectsId(step)) +
      1;
    const anchor = needsAnchor ? steps[depth - 1]?.record : undefined;
    const ownQuery =
      process.env.NODE_ENV !== "production" &&
      "Below a list a page loads through node(id:), which needs `id` selected and a server that has it. " +
        "Otherwise fetch the page with a query of your own that has the same @connection field: the pages merge.";
    if (needsAnchor && !anchor)
      throw failure("DOCUMENT", "This connection has no id to load its pages by.", ownQuery);

    const path = steps.map((step) => step.field.alias);
    const target = { path, backward, anchor: anchor && { depth, typename: anchor.typename } };
    const { definition, names } = pageDocument(document.source, target, cache.options);
    const { first, last } = steps.at(-1)!.field.args;
    const size = count ?? (backward ? (last ?? first) : (first ?? last)) ?? 20;
    const page = compileDefinition(definition, cache.options);
    const variables = {
      ...owner.variables.values,
      [names[0]]: size,
      [names[1]]: cursor,
      [names[2]]: anchor?.fields.id ?? "",
    };
    const tracker = trackerOf(owner);
    // The values are in their JSON form already, so no scalar is serialized again.
    const exchange = tracker.fetch(
      tracker.options,
      false,
      new Operation(cache, page, bindVariables(page, variables, {})),
    );
    const refusal = (errors: readonly GraphQLFormattedError[]): TesseraError =>
      failure(
        "GRAPHQL",
        ["The page did not load.", ...errors.map((each) => each.message)].join(" "),
        anchor ? ownQuery : false,
        { errors },
      );
    // A null on the way to the page must not take the place of the rows that are there.
    exchange.response!.accept = (data, errors) => {
      const keys = anchor ? ["node", ...path.slice(depth)] : path;
      if (keys.reduce((value, key) => value && (value as JsonObject)[key], data) === null)
        throw refusal(errors);
    };
    exchange.observers.add({
      progressed({ ended, error }) {
        if (error) reject(anchor && error.errors ? refusal(error.errors) : error);
        else if (ended) resolve();
      },
    });
    cache.flush();
  });
}

function selectsId({ field, record }: Step): boolean {
  return !isEmbedded(record) && field.plan!.shapeOf(record).keys.has("id");
}

function pathTo(connection: Entity, from: Entity, plan: Plan): Step[] | undefined {
  for (const field of plan.shapeOf(from).fields) {
    if (!field.plan) continue;
    const value = storedValue(plan.operation.cache, from, field);
    for (const record of linksIn(value)) {
      const rest = record === connection && field.connection ? [] : pathTo(connection, record, field.plan);
      if (rest) return [{ field, record, inList: isList(value) }, ...rest];
    }
  }
  return undefined;
}
