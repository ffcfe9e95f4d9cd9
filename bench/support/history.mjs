import { identityOf } from '../../dist/auth/identity.js';
import { OWN_ISSUER } from '../../dist/auth/own-tokens.js';
import { runSql } from './databases.mjs';
import { eventOf } from './events.mjs';

const TO_COME = 5000;
const IN_LINE = 200;

/** The id of the event with a long waiting list. `LAST_IN_LINE` is the last person on that list. */
export const CROWDED_EVENT = 5;
export const LAST_IN_LINE = `user ${IN_LINE}`;

/** The number of coming events stays about the same, whatever `total` is. One event in 47 is cancelled. */
export function historyEventOf(index, total) {
  const status = index % 47 === 0 ? 'cancelled' : 'scheduled';
  return { ...eventOf(index, total, 20, TO_COME / total), status };
}

/** Gives every fifth event one member, and one event a long waiting list. */
export async function addMembers(url) {
  const people = Array.from({ length: IN_LINE }, (_, index) => {
    const name = `user ${index + 1}`;
    return `('${identityOf({ iss: OWN_ISSUER, sub: name }).identityDigest}', '${name}')`;
  });
  const join = 'INSERT INTO memberships (event_id, person_id)';
  for (const statement of [
    `INSERT INTO people (identity_digest, name) VALUES ${people.join()}`,
    `${join} SELECT id, 1 + id % ${IN_LINE - 1} FROM events WHERE id % 5 = 1`,
    `${join} SELECT ${CROWDED_EVENT}, id FROM people ORDER BY id`,
    'UPDATE events SET going = 1 WHERE id % 5 = 1',
    `UPDATE events SET capacity = 40, going = 40, waitlisted = ${IN_LINE - 40} WHERE id = ${CROWDED_EVENT}`,
  ])
    await runSql(url, statement);
}
