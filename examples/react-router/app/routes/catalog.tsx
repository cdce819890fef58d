import { useQuery } from "tessera-graphql";
import { BookList } from "../book-list";
import { Catalog } from "../documents";

/** Only hooks: the query runs during server rendering, or in the browser after a navigation. */
export default function CatalogRoute() {
  const { data } = useQuery(Catalog);
  return (
    <>
      <h1>Catalog</h1>
      <BookList books={data.books} />
    </>
  );
}
