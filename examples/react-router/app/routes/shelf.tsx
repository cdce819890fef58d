import { useLoaderData, type LoaderFunctionArgs } from "react-router";
import { useQuery } from "tessera-graphql";
import { Preloaded, preloadHandle } from "tessera-graphql/ssr";
import { BookList } from "../book-list";
import { makeClient } from "../client";
import { Shelf } from "../documents";

/** Starts the query on the server, for a navigation too, and does not wait for it. */
export function loader({ request, params }: LoaderFunctionArgs) {
  const id = params.id!;
  return {
    id,
    shelf: preloadHandle(makeClient(request), Shelf, { variables: { id }, signal: request.signal }),
  };
}

export default function ShelfRoute() {
  const { id, shelf } = useLoaderData<typeof loader>();
  return (
    <Preloaded handle={shelf}>
      <ShelfPage id={id} />
    </Preloaded>
  );
}

function ShelfPage({ id }: { id: string }) {
  const { viewer, shelf } = useQuery(Shelf, { variables: { id } }).data;
  if (!shelf) return <h1>There is no such shelf</h1>;
  return (
    <>
      <h1>{`${shelf.name} for ${viewer.name}`}</h1>
      <BookList books={shelf.books} />
    </>
  );
}
