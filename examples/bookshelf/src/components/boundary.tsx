import { Component, Suspense, type ReactNode } from "react";

interface Props {
  /** Shown while the children's data is on its way. */
  skeleton: ReactNode;
  /** Shown beside the retry button when it has failed. */
  failure: string;
  /** Pass `client.resetErrors`, so that the next render fetches again. */
  onRetry?: () => void;
  children: ReactNode;
}

/** Keeps the waiting and the failure of one part of the page to that part. */
export class Boundary extends Component<Props, { failed: boolean }> {
  override state = { failed: false };

  static getDerivedStateFromError() {
    return { failed: true };
  }

  retry = () => {
    this.props.onRetry?.();
    this.setState({ failed: false });
  };

  override render() {
    const { skeleton, failure, children } = this.props;
    if (!this.state.failed) return <Suspense fallback={skeleton}>{children}</Suspense>;
    return (
      <div className="failure" role="alert">
        <span>{failure}</span>
        <button type="button" onClick={this.retry}>
          Retry
        </button>
      </div>
    );
  }
}
