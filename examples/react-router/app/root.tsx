import { Suspense, useContext, type ReactNode } from "react";
import {
  data,
  Form,
  Link,
  Links,
  Outlet,
  Scripts,
  useLoaderData,
  useLocation,
  type ActionFunctionArgs,
  type LoaderFunctionArgs,
} from "react-router";
import { StreamProvider } from "tessera-graphql/ssr";
import { PageContext } from "./client";
import "./styles.css";

export function loader({ request }: LoaderFunctionArgs) {
  return { reader: /(?:^|;\s*)reader=([^;]*)/.exec(request.headers.get("cookie") ?? "")?.[1] ?? null };
}

/** Signs in. React Router then runs every loader again. */
export async function action({ request }: ActionFunctionArgs) {
  const name = encodeURIComponent((await request.formData()).get("name") as string);
  return data(null, { headers: { "set-cookie": `reader=${name}; Path=/; HttpOnly; SameSite=Lax` } });
}

export function Layout({ children }: { children: ReactNode }) {
  return (
    <html lang="en">
      <head>
        <meta charSet="utf-8" />
        <title>Tessera with React Router</title>
        <link rel="icon" href="data:," />
        <Links />
      </head>
      <body>
        {children}
        <Scripts />
      </body>
    </html>
  );
}

export default function App() {
  const { reader } = useLoaderData<typeof loader>();
  return (
    <StreamProvider page={useContext(PageContext)} scope={reader}>
      <nav>
        <Link to="/">Catalog</Link>
        <Link to="/shelf/novels">Novels</Link>
        <Link to="/shelf/science">Science</Link>
        <Form method="post" action="/" navigate={false}>
          <input name="name" aria-label="Your name" placeholder="Your name" required />
          <button>Sign in</button>
        </Form>
      </nav>
      <main>
        {/* With a key, a navigation does not wait for the deferred parts of boundaries that are on screen. */}
        <Suspense key={useLocation().pathname} fallback={<p className="waiting">Loading the page…</p>}>
          <Outlet />
        </Suspense>
      </main>
    </StreamProvider>
  );
}
