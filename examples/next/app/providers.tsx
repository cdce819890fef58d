"use client";

import type { ReactNode } from "react";
import { NextProvider } from "tessera-graphql/next";
import { makeClient } from "../lib/client";

export function Providers({ scope, children }: { scope?: string | null; children: ReactNode }) {
  return (
    <NextProvider makeClient={makeClient} scope={scope}>
      {children}
    </NextProvider>
  );
}
