export { TesseraDevtools, type DevtoolsProps } from "./devtools.ts";
