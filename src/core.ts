export { TesseraError } from "./support/errors.ts";
export { http, type HttpOptions } from "./transport/http.ts";
