export { createBrowserPage, createServerPage, type ServerStreamPage } from "./create-page.ts";
export { preloadHandle } from "./preload-handle.ts";
export { Preloaded, StreamProvider, type StreamPage } from "./provider.ts";
export type { PreloadHandle } from "./wire.ts";
