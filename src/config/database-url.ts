import { UserError } from '../common/user-error';
import {
  isKeyOfNpgsql,
  type Pairs,
  partsOfPairs,
  type ServerParts,
  squeeze,
  withoutNpgsqlTuning,
} from './connection-keys';
import { parseConnectionString } from './connection-string';

export interface SqliteTarget {
  kind: 'sqlite';
  file: string;
}

export type SslMode = 'disable' | 'prefer' | 'require' | 'verify-ca' | 'verify-full';

export interface ServerTarget {
  kind: 'postgres' | 'mysql';
  /** A name, an address or the path of a Unix socket. Empty for PostgreSQL's usual socket. */
  host: string;
  port: number;
  database: string;
  user?: string;
  password?: string;
  sslMode: SslMode;
  /** A path, or `SYSTEM_CERTIFICATES`. */
  sslCaFile?: string;
  channelBinding?: 'disable' | 'prefer' | 'require';
  searchPath?: string;
  /** True if the text did not say which kind of server it is. */
  isKindAssumed?: boolean;
}

export type DatabaseTarget = SqliteTarget | ServerTarget;

export const SYSTEM_CERTIFICATES = 'system';

const FORMS =
  'sqlite:path, postgres://user:password@host/database, mysql://… or server=…;database=…;user=…;password=…';
const DEFAULT_PORTS = { postgres: 5432, mysql: 3306 };
const SCHEMES = new Map<string, ServerTarget['kind']>([
  ['postgres', 'postgres'],
  ['postgresql', 'postgres'],
  ['mysql', 'mysql'],
  ['mariadb', 'mysql'],
]);
// The spellings of libpq, of the mysql client and of ADO.NET.
const SSL_MODES: [SslMode, RegExp][] = [
  ['disable', /^(none|disabled?)$/],
  ['prefer', /^(allow|prefer|preferred)$/],
  ['require', /^required?$/],
  ['verify-ca', /^verifyca$/],
  ['verify-full', /^verify(full|identity)$/],
];

export function parseDatabaseUrl(text: string): DatabaseTarget {
  const scheme = /^([a-z]+):/i.exec(text)?.[1]?.toLowerCase();
  if (scheme === 'sqlite') return sqliteTarget(text.replace(/^sqlite:(\/\/)?/i, ''));
  const kind = SCHEMES.get(scheme ?? '');
  if (kind) return serverTarget(kind, partsOfUrl(text));
  if (scheme || !text.includes('=')) throw new UserError(`must have one of these forms: ${FORMS}`);

  const pairs = parseConnectionString(text);
  const parts = partsOfPairs(withoutNpgsqlTuning(pairs));
  const isFile = pairs.some(([key]) => squeeze(key) === 'datasource') && !parts.database && !parts.user;
  if (!isFile) return serverOfPairs(pairs, parts);
  if (pairs.length > 1) throw new UserError('names a SQLite file, which takes no key but Data Source');
  return sqliteTarget(parts.host ?? '');
}

export function isSocket({ host }: ServerTarget): boolean {
  return host === '' || host.startsWith('/');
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

/** Npgsql and MySQL's drivers share most of their keys. */
function serverOfPairs(pairs: Pairs, given: ServerParts): ServerTarget {
  if (!given.host && !given.socket) throw new UserError('must name the server');
  const [, host, port] = /^([\w.-]+):(\d+)$/.exec(given.host ?? '') ?? [];
  const parts = host ? { ...given, host, port } : given;
  const isPostgres =
    Number(parts.port) === DEFAULT_PORTS.postgres || pairs.some(([key]) => isKeyOfNpgsql(key));
  return isPostgres
    ? serverTarget('postgres', parts)
    : { ...serverTarget('mysql', parts), isKindAssumed: true };
}

function partsOfUrl(text: string): ServerParts {
  // libpq takes a user or a port without a host, as for a socket. The URL standard does not.
  const [, start, hostless] = /^([a-z]+:\/\/(?:[^/?]*@)?)((?::\d+)?[/?].*)$/is.exec(text) ?? [];
  const url = URL.parse(hostless ? `${start}none${hostless}` : text);
  const malformed = new UserError('is not a valid URL; in a password, write # / ? % as %23 %2F %3F %25');
  // An unescaped # / or ? in a password ends the host early, so the @ turns up later in the URL.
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
    host: hostless ? '' : decode(url.hostname.replace(/^\[|\]$/g, '')),
    port: decode(url.port),
    database: decode(url.pathname.slice(1)),
    user: decode(url.username),
    password: decode(url.password),
    ...partsOfPairs([...url.searchParams]),
  };
}

function serverTarget(kind: ServerTarget['kind'], { socket, ...parts }: ServerParts): ServerTarget {
  const { database } = parts;
  const host = socket ?? parts.host;
  if (host === undefined || (host === '' && kind === 'mysql')) throw new UserError('must name the server');
  if (socket?.startsWith('/') === false) throw new UserError("must give the socket's whole path, from /");
  if (!database) throw new UserError('must name the database');
  const port = Number(parts.port ?? DEFAULT_PORTS[kind]);
  if (!Number.isInteger(port) || port < 1 || port > 65_535)
    throw new UserError('must have a port from 1 to 65535');
  if (kind === 'mysql' && (parts.channelBinding ?? parts.searchPath) !== undefined)
    throw new UserError('has a key that only PostgreSQL takes; remove channel_binding and search_path');
  const channelBinding = channelBindingOf(parts);
  return { ...parts, kind, host, port, database, sslMode: sslModeOf(parts), channelBinding };
}

function sslModeOf({ sslMode: given, sslCaFile }: ServerParts): SslMode {
  const trustsSystem = sslCaFile === SYSTEM_CERTIFICATES;
  if (given === undefined) return trustsSystem ? 'verify-full' : 'prefer';
  const mode = SSL_MODES.find(([, pattern]) => pattern.test(squeeze(given)))?.[0];
  if (!mode) throw new UserError('must have an SslMode of None, Preferred, Required, VerifyCA or VerifyFull');
  // Anyone can get a certificate from a public authority,
  // so the host name in the certificate must be checked.
  if (trustsSystem && mode !== 'verify-full')
    throw new UserError('has sslrootcert=system, which needs sslmode=verify-full');
  return mode === 'require' && sslCaFile ? 'verify-ca' : mode;
}

function channelBindingOf({ channelBinding: given }: ServerParts): ServerTarget['channelBinding'] {
  if (given === undefined) return undefined;
  const choice = (['disable', 'prefer', 'require'] as const).find((name) => name === given.toLowerCase());
  if (!choice) throw new UserError('must have a channel_binding of disable, prefer or require');
  return choice;
}
