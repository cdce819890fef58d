/** What a history may contain, beside mounting views of a connection and paging forward. */
export const FEATURES = [
  "backward",
  "offset",
  "details",
  "masking",
  "defer",
  "stream",
  "subscription",
  "refetch",
  "poll",
  "edit",
  "add",
  "delete",
  "others",
  "failures",
  "errors",
  "collection",
  "snapshots",
] as const;

export type Feature = (typeof FEATURES)[number];

/** All by default. `SIMULATION_FEATURES=offset,add` gives only those, and `-stream,-poll` all but those. */
export function chosenFeatures(choice = process.env.SIMULATION_FEATURES): readonly Feature[] {
  if (choice === undefined) return FEATURES;
  const words = choice.split(",").filter(Boolean);
  const unknown = words.find((word) => !FEATURES.includes(word.replace(/^-/, "") as Feature));
  if (unknown) throw new Error(`"${unknown}" is not one of ${FEATURES.join(", ")}.`);
  const subtracts = choice.startsWith("-");
  return FEATURES.filter((each) => (subtracts ? !words.includes(`-${each}`) : words.includes(each)));
}
