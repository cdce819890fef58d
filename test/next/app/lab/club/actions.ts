"use server";

import { revalidatePath } from "next/cache";
import { cookies } from "next/headers";
import { getClient } from "../lib/server";
import { ClubLike } from "./documents";

export async function like() {
  await getClient().mutate(ClubLike);
  revalidatePath("/club");
}

export async function signIn(name: string) {
  (await cookies()).set("reader", name);
}
