/**
 * In place of `variables`, skips the operation. Unlike `skip`, it lets the types see that a variable is there when it is needed.
 * @example useQuery(Book, { variables: id ? { id } : skipToken })
 */
export const skipToken: unique symbol = /* @__PURE__ */ Symbol.for("tessera.skipToken");

export type SkipToken = typeof skipToken;
