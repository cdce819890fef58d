import type { SchemaModule } from "tessera-graphql";

declare const schema: SchemaModule;
export default schema;
