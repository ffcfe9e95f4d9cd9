import { UserError } from '../common/user-error';
import { parseConnectionString } from './connection-string';

export interface SqliteTarget {
  kind: 'sqlite';
  file: string;
}

export type SslMode = 'disable' | 'prefer' | 'require' | 'verify-ca' | 'verify-full';

export interface ServerTarget {
  kind: 'postgres' | 'mysql';
  host: string;
  port: number;
  database: string;
  user?: string;
  password?: string;
  sslMode: SslMode;
  sslCaFile?: string;
}

export type DatabaseTarget = SqliteTarget | ServerTarget;

type ServerParts = Partial<
  Record<'host' | 'port' | 'database' | 'user' | 'password' | 'sslMode' | 'sslCaFile', string>
>;

const FORMS =
  'sqlite:path, postgres://user:password@host/database, mysql://… or server=…;database=…;user=…;password=…';
const DEFAULT_PORTS = { postgres: 5432, mysql: 3306 };
const SCHEMES = new Map<string, ServerTarget['kind']>([
  ['postgres', 'postgres'],
  ['postgresql', 'postgres'],
  ['mysql', 'mysql'],
  ['mariadb', 'mysql'],
]);
const KEYS: [keyof ServerParts, RegExp][] = [
  ['host', /^(server|host|datasource|address)$/],
  ['port', /^port$/],
  ['database', /^(database|initialcatalog)$/],
  ['user', /^(user|userid|uid|username)$/],
  ['password', /^(password|pwd)$/],
  ['sslMode', /^sslmode$/],
  ['sslCaFile', /^(sslca|sslrootcert)$/],
];
// The spellings of libpq, of the mysql client and of ADO.NET.
const SSL_MODES: [SslMode, RegExp][] = [
  ['disable', /^(none|disabled?)$/],
  ['prefer', /^(allow|prefer|preferred)$/],
  ['require', /^required?$/],
  ['verify-ca', /^verifyca$/],
  ['verify-full', /^verify(full|identity)$/],
];

const squeeze = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, '');

export function parseDatabaseUrl(text: string): DatabaseTarget {
  const scheme = /^([a-z]+):/i.exec(text)?.[1]?.toLowerCase();
  if (scheme === 'sqlite') return sqliteTarget(text.replace(/^sqlite:(\/\/)?/i, ''));
  const kind = SCHEMES.get(scheme ?? '');
  if (kind) return serverTarget(kind, partsOfUrl(text));
  if (scheme || !text.includes('=')) throw new UserError(`must have one of these forms: ${FORMS}`);

  const pairs = parseConnectionString(text);
  const parts = partsOfPairs(pairs);
  const isFile = pairs.some(([key]) => squeeze(key) === 'datasource') && !parts.database && !parts.user;
  if (!isFile) return serverTarget('mysql', parts);
  if (pairs.length > 1) throw new UserError('names a SQLite file, which takes no key but Data Source');
  return sqliteTarget(parts.host ?? '');
}

/** All of a server's address is secret; the path of a SQLite file is not. */
export function secretsOfDatabase(target: DatabaseTarget): (string | undefined)[] {
  return target.kind === 'sqlite' ? [] : [target.password, target.host, target.user];
}

function sqliteTarget(file: string): SqliteTarget {
  if (file === '' || /^:?memory:$/.test(file)) {
    throw new UserError('must name a file, such as sqlite:data/coding-events.sqlite');
  }
  if (/^~[/\\]/.test(file)) throw new UserError('must spell the home folder out; only a shell knows ~');
  return { kind: 'sqlite', file };
}

function partsOfUrl(text: string): ServerParts {
  const url = URL.parse(text);
  const malformed = new UserError('is not a valid URL; in a password, write # / ? % as %23 %2F %3F %25');
  // A bare # / or ? in a password ends the host early, and leaves the @ behind it.
  if (
    !url ||
    text.includes('#') ||
    url.pathname.includes('@') ||
    (url.search.includes('@') && !url.pathname)
  ) {
    throw malformed;
  }
  const decode = (part: string): string | undefined => {
    try {
      return decodeURIComponent(part) || undefined;
    } catch {
      throw malformed;
    }
  };
  return {
    host: decode(url.hostname.replace(/^\[|\]$/g, '')),
    port: decode(url.port),
    database: decode(url.pathname.slice(1)),
    user: decode(url.username),
    password: decode(url.password),
    ...partsOfPairs([...url.searchParams]),
  };
}

function partsOfPairs(pairs: [string, string][]): ServerParts {
  const parts: ServerParts = {};
  for (const [key, value] of pairs) {
    const part = KEYS.find(([, pattern]) => pattern.test(squeeze(key)))?.[0];
    // What does not look like a key is more likely the rest of a password.
    const name = /^[a-z _-]+$/i.test(key) ? `the unknown key "${key}"` : 'an unknown key';
    if (!part) throw new UserError(`has ${name}; remove it, or put quotes around a value that holds ";"`);
    parts[part] = value;
  }
  return parts;
}

function serverTarget(kind: ServerTarget['kind'], parts: ServerParts): ServerTarget {
  const { host, database } = parts;
  if (!host) throw new UserError('must name the server');
  if (!database) throw new UserError('must name the database');
  const port = Number(parts.port ?? DEFAULT_PORTS[kind]);
  if (!Number.isInteger(port) || port < 1 || port > 65_535)
    throw new UserError('must have a port from 1 to 65535');
  const sslMode = SSL_MODES.find(([, pattern]) => pattern.test(squeeze(parts.sslMode ?? 'prefer')))?.[0];
  if (!sslMode)
    throw new UserError('must have an SslMode of None, Preferred, Required, VerifyCA or VerifyFull');
  return { ...parts, kind, host, port, database, sslMode };
}
