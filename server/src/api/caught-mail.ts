/** A message that a development server has caught instead of sending it. Mailboxes are given by their addresses. */
export interface CaughtMail {
  /** The id for `GetMail`. */
  id: string;
  from: string;
  to: string[];
  cc: string[];
  bcc: string[];
  replyTo: string[];
  subject: string;
  text: string;
  html: string;
  /** The http and https URLs in the text, and then those that the HTML links to, each once. */
  links: string[];
  /** The token in the link of a recovery, verification, login or invitation message. Other mail has none. */
  token: string | undefined;
  attachments: { filename: string; mimeType: string; data: Uint8Array }[];
}

export interface MailCatching {
  /** Gets each message once it is committed, and before the call that sent it returns. */
  onMail(mail: CaughtMail): void;
  /** Allows a database that holds real mail. */
  force?: boolean;
}
