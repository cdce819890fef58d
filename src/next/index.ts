export { NextProvider } from "./provider.ts";
export { createServerClient, type PreloadProps, type ServerClient } from "./server-client.ts";
