import { domainToASCII } from 'node:url';

const MAX_LENGTH = 254;
const MAX_LOCAL_LENGTH = 64;
const ATOM = /^[\w!#$%&'*+/=?^`{|}~-]+$/;
const LABEL = /^(?!-)[a-z\d-]{1,63}(?<!-)$/i;

/** Whether the text is one bare ASCII address, in which nothing can be read as a second address or a name. */
export function isMailbox(text: string): boolean {
  const [local = '', domain = '', ...rest] = text.split('@');
  return (
    text.length <= MAX_LENGTH &&
    local.length <= MAX_LOCAL_LENGTH &&
    rest.length === 0 &&
    local.split('.').every((atom) => ATOM.test(atom)) &&
    domain.split('.').every((label) => LABEL.test(label))
  );
}

/** The address as SMTP needs it: trimmed, and with its domain in punycode. Undefined if it cannot be mailed. */
export function toMailbox(text: string): string | undefined {
  const address = text.trim();
  if (isMailbox(address)) return address;
  // The pattern keeps out the characters at which a URL's host would end, such as a slash.
  const [, local, domain] = /^([^@]+)@([a-z\d.\u00a1-\uffff-]+)$/i.exec(address) ?? [];
  const converted = domain && `${local}@${domainToASCII(domain)}`;
  return converted && isMailbox(converted) ? converted : undefined;
}
