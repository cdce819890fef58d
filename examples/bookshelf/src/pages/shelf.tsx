import { useCallback, useState } from "react";
import { keyOf, useClient, useMutation, useQuery } from "tessera-graphql";
import { BookRowFragment } from "../components/book-row.fragment.ts";
import { BookRow } from "../components/book-row.tsx";
import { graphql } from "../graphql.ts";

const ShelfQuery = graphql(
  `
    query Shelf {
      books {
        slug @identity
        year
        ...BookRow
      }
    }
  `,
  [BookRowFragment],
);

const SaveBook = graphql(`
  mutation SaveBook($slug: ID!, $saved: Boolean!) {
    saveBook(slug: $slug, saved: $saved) {
      slug @identity
      saved
    }
  }
`);

export function Shelf({ onFailure }: { onFailure: (notice: string) => void }) {
  const { resetErrors } = useClient();
  const { data } = useQuery(ShelfQuery);
  const [saveBook] = useMutation(SaveBook);
  const [byYear, setByYear] = useState(false);
  const byTitle = data.books.filter((book) => book !== null);
  const books = byYear ? byTitle.toSorted((a, b) => a.year - b.year) : byTitle;

  const save = useCallback(
    ({ slug, title }: { slug: string; title: string }, saved: boolean) => {
      saveBook({
        variables: { slug, saved },
        optimistic: { saveBook: { __typename: "Book", slug, saved } },
      }).catch(() => onFailure(`Couldn’t ${saved ? "save" : "unsave"} “${title}”.`));
    },
    [saveBook, onFailure],
  );

  return (
    <>
      <div className="segments" role="group" aria-label="Sort by">
        <button type="button" aria-pressed={!byYear} onClick={() => setByYear(false)}>
          Title
        </button>
        <button type="button" aria-pressed={byYear} onClick={() => setByYear(true)}>
          Year
        </button>
      </div>
      <ul className="card" aria-label="Books">
        {books.map((book) => (
          <BookRow key={keyOf(book)} book={book} onSave={save} onRetry={resetErrors} />
        ))}
      </ul>
    </>
  );
}
