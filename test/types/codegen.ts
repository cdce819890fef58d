// `npm run generate:types` writes the `generated` folder from the two schema files and documents/tada.ts.
import type { CodegenConfig } from "@graphql-codegen/cli";
import { preset as client } from "@graphql-codegen/client-preset";

// These rules take a fragment's parameters for the operation's variables.
const ignoreRules = ["NoUndefinedVariables", "VariablesInAllowedPosition", "OverlappingFieldsCanBeMerged"];
const preset: typeof client = {
  ...client,
  async buildGeneratesSection(options) {
    const files = await client.buildGeneratesSection(options);
    return files.map((file) => ({ ...file, skipDocumentsValidation: { ignoreRules } }));
  },
};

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
  schema: ["test/types/schema.graphql", "test/types/local.graphql"],
  documents: "test/types/documents/tada.ts",
  importExtension: ".ts",
  generates: {
    "test/types/generated/codegen/": { preset, config },
    "test/types/generated/codegen-string/": {
      preset,
      config: { ...config, documentMode: "string" },
    },
  },
} satisfies CodegenConfig;
