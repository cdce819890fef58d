export { default } from "../(example)/loading";
