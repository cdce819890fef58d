type Path = readonly (string | number)[];

interface Part {
  path: Path;
  label?: string;
}

/** One response in each incremental format. Parts are announced first, then named by their index. */
export function wire(format: "id" | "path" | "flat", parts: readonly Part[]) {
  const later = (index: number, body: object, hasNext: boolean) =>
    format === "flat"
      ? { ...parts[index], ...body, hasNext }
      : { incremental: [{ ...parts[index], ...body }], hasNext };
  return {
    first: (data: object) => ({
      data,
      ...(format === "id" && { pending: parts.map((part, index) => ({ id: `${index}`, ...part })) }),
      hasNext: true,
    }),
    part: (index: number, data: object, hasNext = true) =>
      format === "id"
        ? { incremental: [{ id: `${index}`, data }], completed: [{ id: `${index}` }], hasNext }
        : later(index, { data }, hasNext),
    failure: (index: number, errors: object[], hasNext = true) =>
      format === "id"
        ? { completed: [{ id: `${index}`, errors }], hasNext }
        : later(index, { data: null, errors }, hasNext),
  };
}
