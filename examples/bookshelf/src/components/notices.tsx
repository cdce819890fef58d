import { Icon } from "./icon.tsx";

/** Says which changes the server refused. */
export function Notices({ notices, onDismiss }: { notices: string[]; onDismiss: (notice: string) => void }) {
  return (
    <div className="notices">
      {notices.map((notice) => (
        <div key={notice} className="notice" role="alert">
          <span>{notice}</span>
          <button
            type="button"
            className="icon-button"
            aria-label="Dismiss"
            onClick={() => onDismiss(notice)}
          >
            <Icon name="close" />
          </button>
        </div>
      ))}
    </div>
  );
}
