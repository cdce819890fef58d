import { Suspense } from "react";
import { Frame } from "../../../club/parts";
import { views } from "../../../club/views";

type Props = { searchParams: Promise<{ view: keyof typeof views }> };

export default function Page({ searchParams }: Props) {
  return (
    <Suspense fallback={<p className="waiting">Loading the view…</p>}>
      <View searchParams={searchParams} />
    </Suspense>
  );
}

async function View({ searchParams }: Props) {
  const { view } = await searchParams;
  const content = await views[view]();
  // The frame's boundary would catch a redirect.
  return view.startsWith("redirect") ? content : <Frame>{content}</Frame>;
}
