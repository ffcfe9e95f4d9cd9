import { flag } from '../config/setting-parsers';
import { Setting } from '../config/setting.decorator';

export class SignInSettings {
  @Setting(flag('email'), { needs: ['SMTP_URL', 'AUTH_SECRET'] })
  readonly SIGN_IN?: 'email';

  /** For tests only. Without the limits, codes can be guessed and mailboxes flooded. */
  @Setting(flag('off'))
  readonly SIGN_IN_LIMITS?: 'off';
}
