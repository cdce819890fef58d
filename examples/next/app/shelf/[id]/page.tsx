import { ShelfPage } from "../../../components/shelf-page";
import { Shelf } from "../../../lib/documents";
import { Preload } from "../../../lib/server";

/** The query needs the visitor's cookie, so a Server Component starts it. */
export default async function Page({ params }: { params: Promise<{ id: string }> }) {
  const { id } = await params;
  return (
    <Preload query={Shelf} variables={{ id }}>
      <ShelfPage id={id} />
    </Preload>
  );
}
