import { isFile } from "./files.ts";
import type { TransportRequest } from "./types.ts";

/** A request by the GraphQL over HTTP rules: what to add to the URL, and the body (none for GET). */
export function encodeRequest(request: TransportRequest): [search: string, body?: string | FormData] {
  const { query, operationName, variables, extensions } = request;
  const fields = {
    query,
    documentId: query ? undefined : request.documentId,
    operationName,
    variables,
    extensions,
  };

  const files: Blob[] = [];
  const filePaths: Record<number, string[]> = {};
  const prefixes = new Map<unknown, string>();
  const json = JSON.stringify(fields, function (this: unknown, key, value: unknown) {
    const path = (prefixes.get(this) ?? "") + key;
    if (isFile(value)) {
      filePaths[files.length] = [path];
      files.push(value);
      return null;
    }
    if (typeof value === "object") prefixes.set(value, path && `${path}.`);
    return value;
  });

  if (files.length) {
    // The GraphQL multipart request convention fixes this order, so that servers can stream the files.
    const form = new FormData();
    form.append("operations", json);
    form.append("map", JSON.stringify(filePaths));
    files.forEach((file, index) => form.append(`${index}`, file));
    return ["", form];
  }
  if (request.method !== "GET") return ["", json];

  const search = new URLSearchParams();
  for (const [name, value] of Object.entries(fields)) {
    if (value) search.append(name, typeof value === "string" ? value : JSON.stringify(value));
  }
  return [search.toString()];
}
