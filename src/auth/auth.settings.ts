import { UserError } from '../common/user-error';
import { oneOf, text } from '../config/setting-parsers';
import { Setting } from '../config/setting.decorator';

function addresses(list: string): string[] {
  const entries = list.toLowerCase().match(/[^\s,;]+/g) ?? [];
  // The message never repeats an entry, since no address may reach a log.
  const bad = entries.findIndex(
    (entry) => !/^[\w!#$%&'*+/=?^`{|}~.-]+@(?:[a-z\d-]+\.)+[a-z\d-]+$/.test(entry),
  );
  if (bad >= 0)
    throw new UserError(
      `must be a comma list of bare e-mail addresses, in ASCII; entry ${bad + 1} is not one`,
    );
  return entries;
}

export class AuthSettings {
  @Setting(text, { default: 'roles' })
  readonly AUTH_ROLES_CLAIM: string;

  @Setting(text, { default: 'admin' })
  readonly AUTH_ADMIN_ROLE: string;

  /** The default depends on whether anyone with a mailbox can sign in. */
  @Setting(oneOf('anyone', 'trusted'))
  readonly WHO_MAY_CREATE?: 'anyone' | 'trusted';

  @Setting(addresses)
  readonly ADMINS?: string[];
}
