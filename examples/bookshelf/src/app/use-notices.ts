import { useCallback, useEffect, useState } from "react";

/** The newest three notices. They go by themselves some seconds after the last change. */
export function useNotices() {
  const [notices, setNotices] = useState<string[]>([]);
  const report = useCallback(
    (notice: string) => setNotices((all) => [...new Set([...all, notice])].slice(-3)),
    [],
  );
  const dismiss = (notice: string) => setNotices((all) => all.filter((each) => each !== notice));

  useEffect(() => {
    if (!notices.length) return;
    const timer = setTimeout(() => setNotices([]), 10_000);
    return () => clearTimeout(timer);
  }, [notices]);

  return { notices, report, dismiss };
}
