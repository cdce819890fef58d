import { hydrateRoot } from "react-dom/client";
import { createBrowserPage } from "tessera-graphql/ssr";
import { makeClient } from "../app/client";
import { Document } from "./document";

hydrateRoot(document, <Document page={createBrowserPage(makeClient())} />);
