import { NextResponse, type NextRequest } from "next/server";

export const config = { matcher: "/lab" };

/** `?csp` allows only the scripts that carry this response's nonce. */
export function proxy(request: NextRequest) {
  if (!request.nextUrl.searchParams.has("csp")) return NextResponse.next();
  const policy = `script-src 'nonce-${btoa(crypto.randomUUID())}' 'strict-dynamic'; object-src 'none'`;
  const headers = new Headers(request.headers);
  headers.set("content-security-policy", policy);
  return NextResponse.next({ request: { headers }, headers: { "content-security-policy": policy } });
}
