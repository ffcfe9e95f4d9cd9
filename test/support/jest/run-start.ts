import { randomBytes } from 'node:crypto';

/** Gives the databases of this run a common prefix, by which run-end.ts finds them. */
export default function nameRun() {
  process.env.TEST_DATABASE_PREFIX = `coding_events_test_${randomBytes(3).toString('hex')}`;
}
