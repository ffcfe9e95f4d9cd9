import { parseDatabaseUrl } from '../../src/config/database-url';
import { connect, withConnection } from '../../src/database/connect';

/** Runs statements on a connection of their own, and gives the rows of the last. */
export function runSql(url: string, ...statements: string[]) {
  return withConnection(connect(parseDatabaseUrl(url), 'maintain'), async (database) => {
    const runner = database.createQueryRunner();
    let rows;
    for (const statement of statements) rows = await runner.query(statement);
    await runner.release();
    return rows;
  });
}

export function dropDatabase(serverUrl: string, name: string) {
  return runSql(serverUrl, `DROP DATABASE ${name} ${serverUrl.startsWith('postgres') ? 'WITH (FORCE)' : ''}`);
}
