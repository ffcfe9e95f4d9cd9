/** Drops the databases that tests have left on the server of TEST_DATABASE_URL for one another. */
export default async function dropSpareDatabases() {
  const { TEST_DATABASE_URL: url = 'sqlite', TEST_DATABASE_PREFIX: prefix } = process.env;
  if (url.startsWith('sqlite')) return;
  const { dropDatabase, runSql } = await import('../run-sql');
  const rows: { name: string }[] = await runSql(
    url,
    url.startsWith('postgres')
      ? 'SELECT datname AS name FROM pg_database'
      : 'SELECT schema_name AS name FROM information_schema.schemata',
  );
  const own = rows.filter(({ name }) => name.startsWith(`${prefix}_`));
  for (const { name } of own) await dropDatabase(url, name);
}
