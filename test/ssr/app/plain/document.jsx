import { Suspense } from "react";
import { StreamProvider } from "tessera-graphql/ssr";
import Catalog from "../app/routes/catalog";

export function Document({ page }) {
  return (
    <StreamProvider page={page}>
      <html lang="en">
        <head>
          <meta charSet="utf-8" />
          <link rel="icon" href="data:," />
        </head>
        <body>
          <main>
            <Suspense fallback="Loading…">
              <Catalog />
            </Suspense>
          </main>
        </body>
      </html>
    </StreamProvider>
  );
}
