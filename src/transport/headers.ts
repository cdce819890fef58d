/** What `fetch` takes as headers, where a value may also be missing. */
export type GivenHeaders = HeadersInit | Readonly<Record<string, string | null | undefined>>;

/** The headers that have a value, by their names in lower case. `Headers` alone would send the word "undefined". */
export function readHeaders(given: GivenHeaders | undefined): Record<string, string> {
  const source = Object(given) as object;
  const pairs = (
    Symbol.iterator in source ? [...(source as Headers)] : Object.entries(source)
  ) as unknown[][];
  const present = pairs.filter(([, value]) => value !== undefined && value !== null);
  const headers: Record<string, string> = {};
  new Headers(present as [string, string][]).forEach((value, name) => {
    headers[name] = value;
  });
  return headers;
}
