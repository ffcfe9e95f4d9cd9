import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { toLayer } from '../config/setting-names';
import { DECLARED_SETTINGS } from '../config/setting.decorator';
import type { Surroundings } from '../config/surroundings';

export type Env = Surroundings['env'];

export const SAMPLE_ADMIN = 'admin@example.com';

/** Settings that name a real resource, or that would let other machines reach the sandbox. */
const REAL =
  /^(?:AUTH|KEY_VAULT|TLS|SMTP)(?:_|$)|^(?:CONFIG_FILE|NODE_ENV|APPDATA|TRUST_PROXY|CORS_ORIGINS)$/;

const DEFAULTS = { WHO_MAY_CREATE: 'anyone', MAIL_PER_HOUR: '10000000' };

/** The sample group runs as a real one would. */
const SAMPLE_DEFAULTS = { WHO_MAY_CREATE: 'trusted', SITE: 'on', CALENDAR_NAME: 'Sample Coding Club' };

/** The user's settings without any secret. The sandbox's own values replace the settings that name a real resource. */
export function sandboxSurroundings(
  given: Env,
  { folder, port, hasSample }: { folder: string; port: number; hasSample: boolean },
): Surroundings {
  const entries = Object.entries(given).filter((entry): entry is [string, string] => entry[1] !== undefined);
  // The layer turns other spellings and the ASP.NET service's names into the names of the settings.
  const { values } = toLayer('environment', entries);
  const harmless = [...values].filter(([name]) => !REAL.test(name) && !DECLARED_SETTINGS.get(name)?.secret);
  const admins = [hasSample && SAMPLE_ADMIN, values.get('ADMINS')].filter(Boolean);
  return {
    cwd: folder,
    env: {
      ...DEFAULTS,
      ...(hasSample && SAMPLE_DEFAULTS),
      ...Object.fromEntries(harmless),
      // The secret store is looked for under HOME, and this folder has none.
      HOME: folder,
      HOST: 'localhost',
      PORT: String(port),
      PUBLIC_URL: `http://localhost:${port}`,
      DATABASE_URL: `sqlite:${join(folder, 'sandbox.sqlite')}`,
      AUTH_SECRET: randomBytes(32).toString('hex'),
      ADMINS: admins.join(),
      RATE_LIMIT: '0',
      SIGN_IN: 'email',
      SIGN_IN_LIMITS: 'off',
      // This turns mail on. Nothing connects to this address, because `Mailbox` catches every mail.
      SMTP_URL: 'smtp://127.0.0.1:9',
      MAIL_FROM: 'events@example.com',
    },
  };
}
