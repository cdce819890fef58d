import { Component, type ReactNode } from "react";
import { useClient } from "tessera-graphql";

export class Boundary extends Component<{ children: ReactNode }, { error?: Error }> {
  state: { error?: Error } = {};

  static getDerivedStateFromError(error: Error) {
    return { error };
  }

  render() {
    const { error } = this.state;
    return error ? (
      <Failure error={error} onRetry={() => this.setState({ error: undefined })} />
    ) : (
      this.props.children
    );
  }
}

function Failure({ error, onRetry }: { error: Error; onRetry: () => void }) {
  const { resetErrors } = useClient();
  return (
    <p role="alert">
      {error.message} <button onClick={() => (resetErrors(), onRetry())}>Try again</button>
    </p>
  );
}
