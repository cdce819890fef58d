import { execSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { buildSchema, printSchema } from "graphql";
import { typeDefs } from "./server/type-defs.ts";

writeFileSync(
  new URL("generated/schema.graphql", import.meta.url),
  `${printSchema(buildSchema(typeDefs))}\n`,
);
execSync("gql-tada generate output", { cwd: import.meta.dirname, stdio: "inherit" });
