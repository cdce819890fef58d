import { Frame, OwnMotto } from "../../../../club/parts";

export default function Page() {
  return (
    <Frame>
      <OwnMotto fetchPolicy="network-only" />
    </Frame>
  );
}
