import { createMailbox } from "./server/mailbox.ts";
import { serve } from "./server/serve.ts";

const port = Number(process.env.PORT || 5173);
if (!Number.isInteger(port) || port < 0 || port > 65_535) {
  console.error(`PORT is "${process.env.PORT}". Set it to a whole number up to 65535, or leave it unset.`);
  process.exit(1);
}

const mailbox = createMailbox();
const { url } = await serve({ mailbox }, { server: { port } });

// Mail keeps coming, so that the subscription has something to report.
setInterval(() => {
  if (mailbox.inbox().total < 100) mailbox.deliver();
}, 12_000).unref();

console.log(`Bookshelf is running at ${url}\nPress Ctrl+C to stop.`);
