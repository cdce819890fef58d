import { index, route } from "@react-router/dev/routes";

export default [index("routes/catalog.tsx"), route("shelf/:id", "routes/shelf.tsx")];
