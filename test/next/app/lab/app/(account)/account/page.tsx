export { default } from "../../(lab)/club/page";
