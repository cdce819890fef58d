export * from "../../../types/generated/codegen/graphql.ts";
