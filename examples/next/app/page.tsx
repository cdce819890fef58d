import { cookies } from "next/headers";
import { redirect } from "next/navigation";

async function signIn(form: FormData) {
  "use server";
  (await cookies()).set("reader", form.get("name") as string, { httpOnly: true, sameSite: "lax" });
  redirect("/shelf/novels");
}

export default function Home() {
  return (
    <>
      <h1>Tessera with Next.js</h1>
      <p>Your name goes into a cookie, which the shelves forward to the API.</p>
      <form action={signIn}>
        <input name="name" aria-label="Your name" placeholder="Your name" required />
        <button>Sign in</button>
      </form>
    </>
  );
}
