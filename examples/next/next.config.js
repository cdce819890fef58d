/** @type {import("next").NextConfig} */
export default {
  ...(process.env.CACHE_COMPONENTS === "true" && { cacheComponents: true, partialPrefetching: true }),
  // Next would otherwise take the repository around the example for its root.
  turbopack: { root: import.meta.dirname },
};
