// Both patterns are written so that they never backtrack over a long run of text,
// which would take quadratic time.
const TOKEN_OR_WORD = /eyJ[\w-]*(\.[\w-]+\.[\w-]*)?/g;
const AT_DOMAIN = /(?:@|%40)[\p{L}\d][\p{L}\d-]{0,62}(?:\.[\p{L}\d-]{1,63}){0,125}\.\p{L}{2,}/gu;
const BEFORE_MAILBOX = /[\s@<>()"'`,;:/\\=]/;
const MAX_MAILBOX_LENGTH = 64;

export const MASK = '********';

/** Masks addresses and secrets in text from a library or a user, before it goes into a log or an error. */
export function redact(text: string, secrets: readonly string[] = []): string {
  const withoutSecrets = secrets.reduce((rest, secret) => rest.replaceAll(secret, MASK), text);
  return maskAddresses(withoutSecrets.replace(TOKEN_OR_WORD, (word, rest?: string) => (rest ? MASK : word)));
}

function maskAddresses(text: string): string {
  let masked = '';
  let copied = 0;
  for (const { index: at, 0: domain } of text.matchAll(AT_DOMAIN)) {
    const earliest = Math.max(copied, at - MAX_MAILBOX_LENGTH);
    let start = at;
    while (start > earliest && !BEFORE_MAILBOX.test(text.charAt(start - 1))) start--;
    if (start === at) continue;
    masked += text.slice(copied, start) + MASK;
    copied = at + domain.length;
  }
  return masked + text.slice(copied);
}
