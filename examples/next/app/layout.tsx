import Link from "next/link";
import type { ReactNode } from "react";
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
        <Providers>
          <main>{children}</main>
        </Providers>
      </body>
    </html>
  );
}
