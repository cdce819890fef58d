export { default, metadata } from "../(example)/layout";
