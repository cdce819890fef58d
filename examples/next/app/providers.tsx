"use client";

import type { ReactNode } from "react";
import { NextProvider } from "tessera-graphql/next";
import { makeClient } from "../lib/client";

export function Providers({ children }: { children: ReactNode }) {
  return <NextProvider makeClient={makeClient}>{children}</NextProvider>;
}
