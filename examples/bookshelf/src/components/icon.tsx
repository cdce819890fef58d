const paths = {
  archive: "M3 4h18v5H3zM5 9v11h14V9M10 13h4",
  bookmark: "M6 3h12v18l-6-4.5L6 21z",
  close: "M6 6l12 12M18 6 6 18",
  star: "m12 3 2.8 5.8 6.2.9-4.5 4.4 1.1 6.3-5.6-3-5.6 3 1.1-6.3L3 9.7l6.2-.9z",
};

export function Icon({ name }: { name: keyof typeof paths }) {
  return (
    <svg className="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={paths[name]} />
    </svg>
  );
}
