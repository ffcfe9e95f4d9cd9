import fc from 'fast-check';
import { UserError } from '../../src/common/user-error';
import { parseDatabaseUrl } from '../../src/config/database-url';
import { readFileLayers } from '../../src/config/read-sources';
import { mergeLayers } from '../../src/config/setting-names';
import { readDotenv } from '../../src/config/sources/dotenv-file';
import { validateSettings } from '../../src/config/validate-settings';
import { Site } from '../support/site';
import { capped, fuzz, mutationsOf, TEST_TIMEOUT_MS } from './fuzzing';

jest.setTimeout(TEST_TIMEOUT_MS);

const SIZE = 200_000;
const PASSWORD = '7hush7';
const ADDRESSES = [
  'sqlite:data/events.sqlite',
  'Data Source=events.db;',
  `postgres://api:${PASSWORD}@db:5432/events?sslmode=require&sslrootcert=ca.pem&channel_binding=require`,
  `postgresql://api:${PASSWORD}@/events?host=/run/postgresql`,
  `mysql://api:${PASSWORD}@[::1]/events?socket=/run/mysqld.sock`,
  `server=db;port=3306;database=events;user=api;password="${PASSWORD};""";SslMode=Required`,
  `Host=db:5432;Database=events;Username=api;Password='${PASSWORD}';Timeout=15`,
];
const SETTINGS = {
  PORT: '5000',
  HOST: '[::1]',
  DATABASE_URL: ADDRESSES[2],
  PUBLIC_URL: 'https://events.example.com/api/',
  CORS_ORIGINS: 'https://a.example, https://b.example',
  TRUST_PROXY: 'loopback,10.0.0.0/8',
};

/** Any input gives a result, or a message for the user that holds no password. */
function outcomeOf<Result>(work: () => Result) {
  try {
    return capped(work);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    expect(error.message).not.toContain(PASSWORD);
    return undefined;
  }
}

let site: Site;
beforeEach(() => (site = new Site()));
const readSettings = (env = {}) =>
  outcomeOf(() =>
    validateSettings(mergeLayers(readFileLayers({ cwd: site.folder, env: { ...site.env, ...env } }))),
  );

it('reads or refuses any connection string', () =>
  fuzz(
    mutationsOf(ADDRESSES, ['host=', ';port=', '://', '%2F', 'system', '""', "''"], SIZE),
    (text) => {
      const target = outcomeOf(() => parseDatabaseUrl(text));
      if (target && target.kind !== 'sqlite') expect(target.port >= 1 && target.port <= 65_535).toBe(true);
    },
    { runs: 300, share: 0.2 },
  ));

it('gives back any password that is quoted or escaped as the docs say', () => {
  const character = fc.oneof(
    fc.constantFrom(...';="\'@/?#% :'),
    fc.string({ unit: 'grapheme', minLength: 1, maxLength: 1 }),
  );
  return fuzz(
    fc.string({ unit: character, minLength: 1 }),
    (password) => {
      for (const text of [
        `postgres://api:${encodeURIComponent(password)}@db/events`,
        `postgres://api:${encodeURIComponent(password)}@/events?host=/tmp`,
        `server=db;password="${password.replaceAll('"', '""')}";database=events`,
        `server=db;database=events;password='${password.replaceAll("'", "''")}'`,
      ])
        expect(parseDatabaseUrl(text)).toMatchObject({ password, database: 'events' });
    },
    { runs: 200, share: 0.1 },
  );
});

it('reads or refuses any .env', () => {
  const lines = Object.entries(SETTINGS).map(([name, value]) => `${name}=${value}`);
  const samples = [
    lines.join('\n'),
    `# A comment\r\nexport PORT="5000" # why\r\n$env:HOST='localhost'\r\n"LOG_LEVEL=warn"\r\n`,
    `KEY="-----BEGIN\nabc\n-----END"\nCORS_ORIGINS:0=https://a.example\nDATABASE_URL=${ADDRESSES[5]}`,
  ];
  return fuzz(
    fc.tuple(
      mutationsOf(samples, ['export ', 'A="\n', ' #', '" ', 'PORT=', 'A:1=\n'], SIZE),
      fc.constantFrom<BufferEncoding>('utf8', 'utf8', 'utf16le', 'latin1'),
    ),
    ([text, encoding]) => (site.write('.env', Buffer.from(text, encoding)), readSettings()),
    { runs: 100, share: 0.3 },
  );
});

it('gives back any value that .env quotes', () =>
  fuzz(
    fc.string({ unit: 'grapheme' }).filter((value) => !/["\n\r]/.test(value)),
    (value) => {
      site.write('.env', `PORT=1\nOTHER="${value}" # a comment\n`);
      expect(readDotenv(site.folder)).toContainEqual(['OTHER', value]);
    },
    { runs: 100, share: 0.1 },
  ));

it('reads or refuses any JSON file of settings', () => {
  const samples = [
    JSON.stringify(SETTINGS, null, 2),
    `{ /* .NET's */ "ConnectionStrings": { "Default": ${JSON.stringify(ADDRESSES[6])} }, // why\n }`,
    '{"CORS_ORIGINS":["https://a.example","https://b.example"],"Logging":{"Levels":[{"a":1},null,true]}}',
  ];
  return fuzz(
    mutationsOf(samples, ['{"a":', '"a":1,', '1,', '/*', '//', '\\u0000', 'null'], SIZE),
    (text) => readSettings({ CONFIG_FILE: site.write('settings.json', text) }),
    { runs: 100, share: 0.3 },
  );
});

it('refuses settings that are nested without end, and joins a long list', () => {
  const read = (json: string) => () =>
    readFileLayers({
      cwd: site.folder,
      env: { ...site.env, CONFIG_FILE: site.write('settings.json', json) },
    });
  expect(read('{"a":'.repeat(50_000))).toThrow('is nested over 64 deep');
  const [, layer] = capped(read(`{"a":[${'1,'.repeat(60_000)}]}`));
  expect(layer.values.get('A')).toHaveLength(119_999);
});

it.each(['PUBLIC_URL', 'CORS_ORIGINS', 'KEY_VAULT_URL'])(
  'refuses a host of 200,000 accents in %s',
  (name) => {
    expect(readSettings({ [name]: `https://a${'\u0301\u0316'.repeat(100_000)}.example` })).toBeUndefined();
  },
);
