/** What the fields in `local.graphql` read as until they are written. */
export const fields = { "Message.selected": { initial: false } };
