export type Isbn = string & { readonly brand: "Isbn" };
export type Json = string | number | boolean | null | Json[] | { [key: string]: Json };
export type Point = [x: number, y: number];
