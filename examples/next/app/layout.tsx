import { cookies } from "next/headers";
import Link from "next/link";
import { Suspense, type ReactNode } from "react";
import { Providers } from "./providers";
import "./styles.css";

export const metadata = { title: "Tessera with Next.js", icons: "data:," };

export default function Layout({ children }: { children: ReactNode }) {
  return (
    <html lang="en">
      <body>
        <nav>
          <Link href="/">Home</Link>
          <Link href="/shelf/novels">Novels</Link>
          <Link href="/shelf/science">Science</Link>
          <Link href="/catalog">Catalog</Link>
          <Link href="/summary">Summary</Link>
        </nav>
        <Suspense>
          <Session>
            <main>{children}</main>
          </Session>
        </Suspense>
      </body>
    </html>
  );
}

/** Another reader is another scope, so the browser's store is emptied when someone signs in. */
async function Session({ children }: { children: ReactNode }) {
  const reader = (await cookies()).get("reader")?.value ?? null;
  return <Providers scope={reader}>{children}</Providers>;
}
