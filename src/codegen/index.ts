export type { SchemaModule } from "../document/schema-module.ts";
export { type GenerateOptions, generateSchemaModule } from "./generate.ts";
export { plugin, type PluginConfig } from "./plugin.ts";
export type { ModuleFormat } from "./print-module.ts";
export type { ProblemExtensions } from "./problem.ts";
export * from "./rules/index.ts";
