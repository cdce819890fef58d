import { CatalogPage } from "../../../../components/catalog-page";

export default function Page() {
  return <CatalogPage />;
}
