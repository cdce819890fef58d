// `npm run generate:types` writes the `generated` folder from schema.graphql and documents/tada.ts.
import type { CodegenConfig } from "@graphql-codegen/cli";

const config = {
  useTypeImports: true,
  scalars: {
    ID: "string",
    DateTime: "Date",
    Isbn: "../../documents/scalars.ts#Isbn",
    Json: "../../documents/scalars.ts#Json",
    Point: "../../documents/scalars.ts#Point",
  },
};

export default {
  schema: "test/types/schema.graphql",
  documents: "test/types/documents/tada.ts",
  importExtension: ".ts",
  generates: {
    "test/types/generated/codegen/": { preset: "client", config },
    "test/types/generated/codegen-string/": {
      preset: "client",
      config: { ...config, documentMode: "string" },
    },
  },
} satisfies CodegenConfig;
