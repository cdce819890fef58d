export { TesseraError } from "./support/errors.ts";
