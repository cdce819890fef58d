export default function Loading() {
  return <p className="waiting">Loading the page…</p>;
}
