export * from "../../../types/generated/codegen/index.ts";
