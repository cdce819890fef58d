export const PAGE_ROWS = 100;

// The documents every contender runs. Relay needs its own naming, so lib/build.mjs derives its sources from these.
export const definitions = {
  Avatar: "fragment Avatar on User { id login avatarUrl }",
  Label: "fragment Label on Label { id name color }",
  Comment: "fragment Comment on Comment { id body createdAt author { id ...Avatar } }",
  Row: `fragment Row on Issue {
    id number title state createdAt updatedAt locked url
    author { id ...Avatar }
    labels { id ...Label }
    stats { views reactions }
    comments { id ...Comment }
  }`,
  Details: "fragment Details on Issue { id body timelineCount }",
  Feed: 'query Feed { issues(state: "ALL") { id ...Row } }',
  DeferredFeed: 'query DeferredFeed { issues(state: "ALL") { id ...Row ...Details @defer } }',
  StreamedFeed:
    'query StreamedFeed { issues(state: "ALL") @stream(label: "rows", initialCount: 1) { id ...Row } }',
  PagedFeed: `query PagedFeed($after: String) {
    pages(first: ${PAGE_ROWS}, after: $after) @connection(key: "PagedFeed_pages") {
      edges { cursor node { id ...Row } }
      pageInfo { hasNextPage endCursor }
    }
  }`,
  Search: "query Search($state: String) { issues(state: $state) { id ...Row } }",
  SetTitle: "mutation SetTitle($id: ID!, $title: String!) { setTitle(id: $id, title: $title) { id title } }",
  TryTitle: "mutation TryTitle($id: ID!, $title: String!) { tryTitle(id: $id, title: $title) { id title } }",
};

/** The named definition followed by each fragment it reaches. */
export function source(name) {
  const names = new Set([name]);
  for (const current of names) {
    for (const [, spread] of definitions[current].matchAll(/\.\.\.(\w+)/g)) names.add(spread);
  }
  return [...names].map((each) => definitions[each]).join("\n");
}

/** `{ Feed: parse(source('Feed')), ... }` */
export const parseAll = (parse) =>
  Object.fromEntries(Object.keys(definitions).map((name) => [name, parse(source(name))]));
