import { readDoc } from '../package/guide';
import { SAVED_AS } from '../support/saved-as';
import { Site } from '../support/site';
import { startKeyVault } from './key-vault-server';

const STORE = '.microsoft/usersecrets/coding-events-api/secrets.json';
const PASSWORD = '7p*Rx#Wb@F8é';
const CONNECTION = `server=db.example.com;database=events;user=api;password=${PASSWORD}`;

let site: Site;
beforeEach(() => (site = new Site()));

it('has the documented defaults', async () => {
  // A team's own module may declare further settings, which the manual does not know.
  const manual = readDoc('settings.md');
  const documented = Object.entries(await site.settings()).filter(([name]) => manual.includes(`\`${name}\``));
  expect(Object.fromEntries(documented)).toEqual({
    PORT: 5000,
    HOST: 'localhost',
    DATABASE_URL: { kind: 'sqlite', file: site.path('data/coding-events.sqlite') },
    TRUST_PROXY: false,
    REQUEST_TIMEOUT_SECONDS: 30,
    LOG_LEVEL: 'info',
    TITLE_MIN_LENGTH: 10,
    DESCRIPTION_MAX_LENGTH: 999,
    USER_SECRETS_ID: 'coding-events-api',
    RATE_LIMIT: 6000,
    DATABASE_POOL_SIZE: 20,
    ACCESS_LOG: 'off',
    AUTH_ADMIN_ROLE: 'admin',
    AUTH_ROLES_CLAIM: 'roles',
    CALENDAR_NAME: 'Coding Events',
    SOURCE_REFRESH_MINUTES: 60,
    SITE: 'off',
    MAIL_PER_HOUR: 1000,
    LOCALE: 'en-GB',
    WEBHOOKS: 'on',
  });
});

it('lets each source override those before it', async () => {
  const vault = await startKeyVault({ PORT: '4' });
  const more = { keyVault: vault.access, flags: {} };
  site.env.NODE_ENV = 'staging';
  const steps = [
    () => (site.env.CONFIG_FILE = site.write('elsewhere/settings.json', '{"PORT": 1}')),
    () => site.write('elsewhere/settings.Staging.json', '{"PORT": 2}'),
    () => site.write(STORE, '{"PORT": "3"}'),
    () => (site.env.KEY_VAULT_URL = vault.url),
    () => site.write('.env', 'PORT=5'),
    () => (site.env.PORT = '6'),
    () => (more.flags = { PORT: '7' }),
  ];
  for (const [index, addSource] of steps.entries()) {
    addSource();
    expect((await site.settings({}, more)).PORT).toBe(index + 1);
  }
});

it.each(['settings.production.json', 'settings.Production.json'])(
  'reads %s in production, and no secret store',
  async (name) => {
    site.write(name, '{"PORT": 2}');
    site.write(STORE, '{"PORT": "3"}');
    site.write('settings.json', '{"PORT": 1}');
    expect((await site.settings({ NODE_ENV: 'production', CONFIG_FILE: 'settings.json' })).PORT).toBe(2);
  },
);

it('understands the ASP.NET service’s appsettings.json, and passes over the rest', async () => {
  const CONFIG_FILE = site.write(
    'appsettings.json',
    `{
      // A comment
      "Logging": { "LogLevel": { "Default": "Warning" } },
      "ConnectionStrings": { "Default": "Data Source=events.db;" },
      "ServerOrigin": "https://events.example.com/",
      "KeyVaultName": "",
      "JWTOptions": { "MetadataAddress": "https://login.example.com/meta?p=b2c", "Audience": "api", },
      "Cors": { "Origins": ["https://a.example", "https://b.example"] }, /* another */
    }`,
  );
  expect(await site.settings({ CONFIG_FILE })).toMatchObject({
    DATABASE_URL: { file: site.path('events.db') },
    PUBLIC_URL: 'https://events.example.com',
    AUTH_DISCOVERY_URL: 'https://login.example.com/meta?p=b2c',
    AUTH_AUDIENCE: 'api',
    CORS_ORIGINS: ['https://a.example', 'https://b.example'],
  });
});

it.each([
  'DATABASE-URL',
  'database_url',
  'Database:Url',
  'ConnectionStrings--Default',
  'connectionstrings:default',
])('takes %s for DATABASE_URL', async (name) => {
  site.write(STORE, JSON.stringify({ [name]: CONNECTION }));
  expect((await site.settings()).DATABASE_URL).toMatchObject({ password: PASSWORD });
});

it('takes ConnectionStrings__Default from the environment', async () => {
  expect((await site.settings({ ConnectionStrings__Default: CONNECTION })).DATABASE_URL).toMatchObject({
    password: PASSWORD,
  });
});

describe.each([
  ['settings.json', `{\n  " port ": " 8080 ",\n  "Database_Url": "${CONNECTION}"\n}\n`],
  [STORE, `{\n  "Port": 8080,\n  "ConnectionStrings": { "Default": "${CONNECTION}" }\n}\n`],
  ['.env', `# settings\n port = 8080 # a comment\nDATABASE_URL=${CONNECTION}\n`],
])('%s', (name, text) => {
  it.each(SAVED_AS)('gives the same settings saved as %s', async (_how, save) => {
    site.write('settings.json', '{}');
    site.write(name, save(text));
    expect(await site.settings({ CONFIG_FILE: 'settings.json' })).toMatchObject({
      PORT: 8080,
      DATABASE_URL: { password: PASSWORD },
    });
  });
});

it.each([
  'DATABASE_URL="@"',
  "DATABASE_URL='@' # why",
  'export DATABASE_URL=@',
  '"DATABASE_URL=@" ',
  'DATABASE_URL=@\t# why',
  'DATABASE_URL = “@”',
])('reads the .env line %s', async (line) => {
  site.write('.env', line.replace('@', CONNECTION));
  expect((await site.settings()).DATABASE_URL).toMatchObject({ password: PASSWORD });
});

it.each([
  [
    '.env',
    `PORT=1\nDATABASE_URL="${CONNECTION}`,
    /\.env, line 2: the quote around DATABASE_URL is not closed/,
  ],
  ['.env', `DATABASE_URL ${CONNECTION}`, /line 1: write it as DATABASE_URL=value/],
  [
    '.env',
    Buffer.concat([Buffer.from(`${'# comment\n'.repeat(20)}`), Buffer.from('PORT=1\r\n', 'utf16le')]),
    /mixes encodings/,
  ],
  [STORE, `{\n"DATABASE_URL": "${CONNECTION}\n}`, /secrets\.json is not valid JSON at line 2/],
  [STORE, '[]', /must hold a JSON object/],
  [STORE, '{"PORT": 1, "port": 2}', /PORT .* is set twice/],
])('names the cause, and no secret, for a broken %s (%#)', async (name, content, cause) => {
  site.write(name, content);
  const { message } = await site.settings().catch((error) => error);
  expect(message).toMatch(cause);
  expect(message).not.toContain('7p*');
});

it('refuses a CONFIG_FILE that does not exist', async () => {
  await expect(site.settings({ CONFIG_FILE: 'missing.json' })).rejects.toThrow(
    /CONFIG_FILE names .*missing\.json/,
  );
});

it.each([
  ['PORT', '65536'],
  ['HOST', 'localhost:5000'],
  ['DATABASE_URL', ''],
  ['PUBLIC_URL', 'events.example.com'],
  ['CORS_ORIGINS', 'https://a.example/path'],
  ['TLS_CERT_FILE', 'cert.pem'],
  ['TRUST_PROXY', 'true'],
  ['LOG_LEVEL', 'loud'],
  ['TITLE_MIN_LENGTH', '101'],
  ['DESCRIPTION_MAX_LENGTH', '20001'],
  ['USER_SECRETS_ID', '../other'],
  ['KEY_VAULT_NAME', 'evil.example/'],
  ['KEY_VAULT_URL', 'http://vault.example.com'],
  ['AUTH_SECRET', 'a'.repeat(31)],
  ['AUTH', 'on'],
  ['AUTH_AUDIENCE', 'alone'],
  ['AUTH_DISCOVERY_URL', 'https://login.example.com/alone'],
  ['RATE_LIMIT', '-1'],
])('refuses %s=%s', async (name, value) => {
  const keyVault = { credential: { getToken: () => Promise.reject(new Error('no vault may be asked')) } };
  await expect(site.settings({ [name]: value }, { keyVault })).rejects.toThrow(`${name} (from environment)`);
});

it('tells a setting that is given from one at its default, also where the values are the same', async () => {
  const site = new Site({ RATE_LIMIT: '6000', HOST: '' });
  site.write('.env', 'ServerOrigin=https://events.example.com');
  const settings = await site.settings();
  const names = ['RATE_LIMIT', 'PUBLIC_URL', 'PORT', 'HOST', 'AUTH_SECRET'];
  expect(names.filter((name) => settings.isGiven(name))).toEqual(['RATE_LIMIT', 'PUBLIC_URL']);
  expect(Object.keys(settings).filter((name) => name !== name.toUpperCase())).toEqual([]);
});
