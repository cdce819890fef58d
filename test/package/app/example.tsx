import { Suspense } from "react";
import { createRoot } from "react-dom/client";
import { createClient, gql, keyOf, TesseraProvider, useFragment, useQuery } from "tessera-graphql";

type Review = { id: string; stars: number; text: string };

const Reviews = gql<{ reviews: Review[] }>`
  fragment Reviews on Book {
    reviews {
      id
      stars
      text
    }
  }
`;
const BookRow = gql<{ title: string }>`
  fragment BookRow on Book {
    title
    ...Reviews @defer
  }
  ${Reviews}
`;
const Shelf = gql<{ books: object[] }>`
  query Shelf {
    books {
      isbn @identity
      ...BookRow
    }
  }
  ${BookRow}
`;

function ShelfPage() {
  const { data } = useQuery(Shelf);
  return data.books.map((book) => <Row key={keyOf(book)} book={book} />);
}

function Row({ book }: { book: object }) {
  const data = useFragment(BookRow, book);
  return (
    <li>
      {data.title}
      <Suspense fallback="…">
        <ReviewList book={data} />
      </Suspense>
    </li>
  );
}

function ReviewList({ book }: { book: object }) {
  const { reviews } = useFragment(Reviews, book);
  return reviews.map((review) => <p key={keyOf(review)}>{review.text}</p>);
}

createRoot(document.getElementById("root")!).render(
  <TesseraProvider client={createClient({ url: "/graphql" })}>
    <Suspense>
      <ShelfPage />
    </Suspense>
  </TesseraProvider>,
);
