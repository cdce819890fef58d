/** @type {import("next").NextConfig} */
export default {
  cacheComponents: process.env.CACHE_COMPONENTS === "true",
  // Next would otherwise take the repository around the example for its root.
  turbopack: { root: import.meta.dirname },
};
