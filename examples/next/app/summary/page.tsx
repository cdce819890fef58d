import { connection } from "next/server";
import { keyOf } from "tessera-graphql";
import { Summary, Title } from "../../lib/documents";
import { getClient } from "../../lib/server";

/** Only Server Components: none of this data enters the browser's store. */
export default async function Page() {
  await connection();
  const { data } = await getClient().query(Summary);
  return (
    <>
      <h1>Summary</h1>
      <ul>
        {data.books.map((book) => (
          <Row key={keyOf(book)} book={book} />
        ))}
      </ul>
    </>
  );
}

function Row({ book }: { book: object }) {
  return <li>{getClient().store.readFragment(Title, book)?.title}</li>;
}
