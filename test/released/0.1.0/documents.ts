// The documents from which the files beside this one were written.

export const Credit = /* GraphQL */ `fragment Credit on Artist { code @identity(scope: GLOBAL) name }`;
export const Label = /* GraphQL */ `fragment Label on Work { title artist { ...Credit } } ${Credit}`;
export const Provenance = /* GraphQL */ `fragment Provenance on Work { acquired }`;

export const Museum = /* GraphQL */ `
  query Museum { museum { name hours { day opens } plan { label } settings closed } }`;
export const Work = /* GraphQL */ `
  query Work($id: ID!) { work(id: $id) { id ...Label ...Provenance @defer } } ${Label} ${Provenance}`;
export const Title = /* GraphQL */ `query Title($id: ID!) { work(id: $id) { id title } }`;
export const Value = /* GraphQL */ `query Value($id: ID!) { work(id: $id) { id value } }`;
export const Highlights = /* GraphQL */ `query Highlights { highlights { id title } }`;
export const Lockers = /* GraphQL */ `query Lockers { lockers { row number free } }`;
export const Search = /* GraphQL */ `
  query Search($text: String! = "a") {
    search(text: $text) {
      ... on Node { id }
      ... on Named { name }
      ... on Work { title }
      ... on Artist { code @identity(scope: GLOBAL) }
      ... on Locker { row number }
    }
  }`;
export const Keyless = /* GraphQL */ `
  query Keyless { search(text: "b") { ... on Work { title } ... on Artist { name } ... on Locker { free } } }`;
export const Shop = /* GraphQL */ `query Shop { shop { ... on Printed { pages } ... on Mug { colour } } }`;
export const News = /* GraphQL */ `query News { news }`;
export const Tour = /* GraphQL */ `query Tour { tour @stream(initialCount: 2) { id title } }`;

export const Catalog = /* GraphQL */ `
  query Catalog { catalog(first: 2) @connection { totalCount edges { cursor node { id title } } } }`;
export const Timeline = /* GraphQL */ `
  query Timeline($after: String = "w5") {
    timeline(first: 2, after: $after) @connection(key: "Wall_timeline") {
      edges { node { id title } }
      pageInfo { hasNextPage hasPreviousPage }
    }
  }`;
export const Rooms = /* GraphQL */ `
  query Rooms { rooms { id name works(first: 2) @connection { nodes { id title } } } }`;
export const Storage = /* GraphQL */ `
  query Storage($offset: Int! = 0) { storage(offset: $offset, limit: 2) { id title } }`;

export const Retitle = /* GraphQL */ `
  mutation Retitle($id: ID!, $title: String!) { retitle(id: $id, title: $title) { id ...Label } } ${Label}`;
