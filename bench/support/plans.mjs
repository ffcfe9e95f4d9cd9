import { DataSource } from 'typeorm';
import { withApp } from './databases.mjs';

const EXPLAIN = {
  sqlite: ['EXPLAIN QUERY PLAN', (step) => step.detail],
  postgres: ['EXPLAIN (COSTS OFF)', (step) => step['QUERY PLAN']],
  mysql: ['EXPLAIN', (step) => `${step.table}: ${step.type} ${step.key ?? ''} ${step.Extra ?? ''}`],
};

/** Prints the database's plan for each statement that a request makes. */
export function printPlans(url, requests, env) {
  return withApp(
    url,
    async (app) => {
      const database = app.get(DataSource);
      const [verb, describe] = EXPLAIN[database.options.type];
      let statements = [];
      database.logger.logQuery = (text, values) => statements.push([text, values]);
      for (const [label, { path, headers }] of requests) {
        statements = [];
        await app.inject({ url: path, headers });
        console.log(`\n${label}`);
        for (const [text, values] of statements.splice(0)) {
          const steps = await database.query(`${verb} ${text}`, values);
          console.log(`  ${text.slice(0, 70)}…\n${steps.map((step) => `    ${describe(step)}`).join('\n')}`);
        }
      }
    },
    env,
  );
}
