import { keyOf } from "tessera-graphql";
import { Row } from "../../components/shelf-page";
import { Summary, Title } from "../../lib/documents";
import { query, readFragment, share } from "../../lib/server";

/** A Server Component runs the query. The browser gets only the books that it shares. */
export default async function Page() {
  const { data } = await query(Summary);
  const titles = await readFragment(Title, data.books);
  return (
    <>
      <h1>Summary</h1>
      <ol>
        {titles.map(({ title }) => (
          <li key={title}>{title}</li>
        ))}
      </ol>
      <ul>
        {data.books.map((book) => (
          <Row key={keyOf(book)} book={share(book)} />
        ))}
      </ul>
    </>
  );
}
