const MAX_LENGTH = 254;
const MAX_LOCAL_LENGTH = 64;
const ATOM = /^[\w!#$%&'*+/=?^`{|}~-]+$/;
const LABEL = /^(?!-)[a-z\d-]{1,63}(?<!-)$/i;

/** One bare ASCII address. Nothing in it can be taken for a second one, a name or a comment. */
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
