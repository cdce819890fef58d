import { connection } from "next/server";
import { CatalogPage } from "../../components/catalog-page";

/** Only hooks: the query runs during server rendering, or in the browser after a navigation. */
export default async function Page() {
  // Without request data the route would be static, with the data of the build.
  await connection();
  return <CatalogPage />;
}
