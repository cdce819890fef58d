import { ensure } from "../support/collections.ts";
import type { GraphQLFormattedError } from "../support/errors.ts";
import type { Path } from "./events.ts";
import { asPath } from "./payload.ts";

/** Errors as a tree of their paths, so that a writer finds those of a null in the time that it takes to get there. */
export class ErrorIndex {
  /** The errors whose path leads here or further. */
  readonly errors: GraphQLFormattedError[] = [];
  readonly steps = new Map<string | number, ErrorIndex>();

  static of(errors: readonly GraphQLFormattedError[]): ErrorIndex {
    const root = new ErrorIndex();
    for (const error of errors) {
      let node = root;
      for (const step of asPath(error.path) ?? []) {
        node = ensure(node.steps, step, () => new ErrorIndex());
        node.errors.push(error);
      }
    }
    return root;
  }

  at(path: Path): ErrorIndex | undefined {
    return path.reduce<ErrorIndex | undefined>((node, step) => node?.steps.get(step), this);
  }
}

/** Whether an error says nothing of the field that it spoiled. */
export function isPathless(error: GraphQLFormattedError): boolean {
  return !asPath(error.path)?.length;
}
