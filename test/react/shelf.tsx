/* oxlint-disable react/immutability -- The components hand their state out to the test. */
import { Suspense } from "react";
import { gql, useFragment, useQuery } from "tessera-graphql";
import { book } from "../support/reading.ts";

export const Title = gql<any>("fragment Title on Book { title }");
export const Blurb = gql<any>("fragment Blurb on Book { blurb }");
export const OneBook = gql<any>("query OneBook($id: ID = 1) { book(id: $id) { id title } }");
export const WithBlurb = gql<any>`
  query WithBlurb($id: ID = 1) {
    book(id: $id) {
      id
      title
      ...Blurb @defer
    }
  }
  ${Blurb}
`;
export const Rename = gql<any>("mutation Rename { rename { id title } }");
export const Viewers = gql<any>("subscription Viewers($id: ID = 1) { viewers(id: $id) }");

/** The data of `OneBook`. */
export const titled = (title: string | null, id = 1) => ({ book: book(id, { title }) });

/** What goes beside `titled(null)` in a response. */
export const NO_TITLE = { errors: [{ message: "No title", path: ["book", "title"] }] };

/** The two payloads of `WithBlurb`. */
export const firstPart = (title: string) => ({
  data: titled(title),
  pending: [{ id: "0", path: ["book"] }],
  hasNext: true,
});
export const lastPart = (blurb: string) => ({
  incremental: [{ id: "0", data: { blurb } }],
  completed: [{ id: "0" }],
  hasNext: false,
});

/** Shows the title, or else the status. `results` gets the result of each render that did not suspend. */
export function Book({ id, results, ...options }: any) {
  const result = useQuery(OneBook, { variables: { id }, ...options }) as any;
  results?.push(result);
  return <p>{result.data ? (result.data.book.title ?? "null") : result.status}</p>;
}

const About = ({ item }: any) => useFragment(Blurb, item).blurb;

export function BookWithBlurb() {
  const { data } = useQuery(WithBlurb);
  return (
    <p>
      {data.book.title}{" "}
      <Suspense fallback="…">
        <About item={data.book} />
      </Suspense>
    </p>
  );
}
