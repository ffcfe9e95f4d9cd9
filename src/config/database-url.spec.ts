import { parseDatabaseUrl } from './database-url';

const MYSQL = { kind: 'mysql', host: 'db', port: 3306, database: 'events', user: 'api', sslMode: 'prefer' };

it.each([
  ['sqlite:data/events.sqlite', { kind: 'sqlite', file: 'data/events.sqlite' }],
  ['sqlite:///var/lib/events.sqlite', { kind: 'sqlite', file: '/var/lib/events.sqlite' }],
  ['Data Source=events.db;', { kind: 'sqlite', file: 'events.db' }],
  ['postgres://api:a%23b@db/events', { ...MYSQL, kind: 'postgres', port: 5432, password: 'a#b' }],
  [
    'postgresql://api@[::1]:6432/events?sslmode=verify-full',
    { kind: 'postgres', host: '::1', port: 6432, sslMode: 'verify-full' },
  ],
  ['mysql://api@db/events', MYSQL],
  ['mariadb://api@db/events', MYSQL],
  [
    'server=db;port=3307;database=events;user=api;password=a*b#c@d=e',
    { ...MYSQL, port: 3307, password: 'a*b#c@d=e' },
  ],
  [' HOST = db ; Initial Catalog=events; User ID=api; PWD="a;""b" ;', { ...MYSQL, password: 'a;"b' }],
  ["Data Source=db;Database=events;Uid=api;Password='a;''b'", { ...MYSQL, password: "a;'b" }],
  ['address=db;database=events;username=api;SslMode=Required', { ...MYSQL, sslMode: 'require' }],
  ['server=db;database=events;userid=api;sslmode=none', { ...MYSQL, sslMode: 'disable' }],
  ['postgres://api@db/events?channel_binding=require', { channelBinding: 'require', sslMode: 'prefer' }],
  ['postgres://api@db/events?sslrootcert=system', { sslMode: 'verify-full', sslCaFile: 'system' }],
  ['postgres://api@db/events?sslmode=require&sslrootcert=ca.pem', { sslMode: 'verify-ca' }],
  ['postgres:///events', { host: '', port: 5432, database: 'events' }],
  ['postgres:///events?host=/run/postgresql', { host: '/run/postgresql' }],
  ['postgres://%2Frun%2FPostgres/events', { host: '/run/Postgres' }],
  ['postgres://api:a@b@/events?host=/cloudsql/a:b:c', { host: '/cloudsql/a:b:c', password: 'a@b' }],
  ['postgres://api@:5433/events', { host: '', port: 5433, user: 'api' }],
  ['postgres://?host=/tmp&dbname=events&user=api', { host: '/tmp', database: 'events', user: 'api' }],
  ['mysql://api@localhost/events?socket=/run/mysqld.sock', { ...MYSQL, host: '/run/mysqld.sock' }],
  ['Host=db;Port=5432;Database=events;Username=api', { ...MYSQL, kind: 'postgres', port: 5432 }],
  ['Host=db:5432;Database=events;Username=api', { ...MYSQL, kind: 'postgres', port: 5432 }],
  ['Host=db;Database=events;Include Error Detail=true', { kind: 'postgres', port: 5432 }],
  ['Host=db;Port=6432;Database=events;Root Certificate=ca.pem', { kind: 'postgres', sslCaFile: 'ca.pem' }],
  ['Host=db;Database=events;Username=api', { ...MYSQL, isKindAssumed: true }],
  ['mysql://api@db:5432/events', { ...MYSQL, port: 5432 }],
])('reads %s', (text, target) => {
  expect(parseDatabaseUrl(text)).toMatchObject(target);
});

it.each([
  ['mongodb://hush/events', 'one of these forms'],
  ['sqlite:~/hush.db', 'spell the home folder out'],
  ['sqlite::memory:', 'must name a file'],
  ['postgres://api:hush#1@db/events', '%23'],
  ['server=db;database=events;password=hush;Pooling=true', 'the unknown key "Pooling"'],
  ['server=db;database=events;password=a;hush', 'put quotes around'],
  ['server=db;database=events;password="hush', 'put quotes around'],
  ['server=db;database=events;SslMode=hush', 'SslMode'],
  ['server=db;port=hush;database=events', 'port'],
  ['postgres://hush/events?sslrootcert=system&sslmode=require', 'needs sslmode=verify-full'],
  ['postgres://db/events?channel_binding=hush', 'disable, prefer or require'],
  ['mysql://hush/events?channel_binding=require', 'only PostgreSQL'],
  ['mysql://hush@/events', 'must name the server'],
  ['Port=5432;Database=hush', 'must name the server'],
  ['postgres://:123/hush@db/events', '%2F'],
])('refuses %s without repeating a value', (text, advice) => {
  expect(() => parseDatabaseUrl(text)).toThrow(advice);
  expect(() => parseDatabaseUrl(text)).not.toThrow('hush');
});
