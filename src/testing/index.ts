export { fixture } from "./fixture.ts";
export type { FixtureData, FixtureOptions, FixtureRef } from "./fixture-types.ts";
export { mockTransport, type MockRequest, type MockTransport } from "./mock-transport.ts";
export { schemaTransport, type SchemaTransportOptions } from "./schema-transport.ts";
export { withTessera, type StoryOptions } from "./with-tessera.ts";
