import { oneOf, text } from '../config/setting-parsers';
import { Setting } from '../config/setting.decorator';

export class AuthSettings {
  @Setting(text, { default: 'roles' })
  readonly AUTH_ROLES_CLAIM: string;

  @Setting(text, { default: 'admin' })
  readonly AUTH_ADMIN_ROLE: string;

  /** Its default depends on whether anyone with a mailbox can sign in. */
  @Setting(oneOf('anyone', 'trusted'))
  readonly WHO_MAY_CREATE?: 'anyone' | 'trusted';
}
