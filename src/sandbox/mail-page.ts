import { escapeHtml } from '../common/text';
import type { SandboxMailDto } from './sandbox.dto';

export const MAIL_PAGE_POLICY = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'";

const STYLE = `:root { color-scheme: light dark; font: 1rem/1.5 system-ui }
body { max-width: 46rem; margin: 2rem auto; padding: 0 1rem }
article { border-top: 1px solid #8886; padding: 1rem 0 }
h2 { font-size: 1.1rem; margin: 0 }
pre { font: inherit; white-space: pre-wrap; overflow-wrap: anywhere }`;

/** The newest mail comes first here, because that is the one which a person has come to read. */
export function mailPage(mails: SandboxMailDto[]): string {
  const articles = mails
    .toReversed()
    .map(
      ({ to, subject, text, at }) =>
        `<article><h2>${escapeHtml(subject)}</h2><p>To ${escapeHtml(to)}, at ${at}</p><pre>${withLinks(text)}</pre></article>`,
    );
  return `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>Sandbox mail</title><style>${STYLE}</style>
<main><h1>Sandbox mail</h1>${articles.join('\n') || '<p>No mail yet. Sign in or join an event, then reload this page.</p>'}</main></html>`;
}

function withLinks(text: string): string {
  // Splitting on a capturing group leaves the links at the odd indexes.
  return text
    .split(/(https?:\/\/[^\s<>"]+)/)
    .map(escapeHtml)
    .map((part, index) => (index % 2 ? `<a href="${part}">${part}</a>` : part))
    .join('');
}
