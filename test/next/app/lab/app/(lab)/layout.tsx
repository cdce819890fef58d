import type { ReactNode } from "react";
import { Providers } from "../(example)/providers";

export const metadata = { icons: "data:," };

/** Unlike the example's, it reads no cookie, so its routes can be static. */
export default function Layout({ children }: { children: ReactNode }) {
  return (
    <html lang="en">
      <body>
        <Providers>
          <main>{children}</main>
        </Providers>
      </body>
    </html>
  );
}
