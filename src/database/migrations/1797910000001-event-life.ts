import { Temporal } from '@js-temporal/polyfill';
import type { QueryRunner } from 'typeorm';
import { query, sql } from '../sql';
import { Migration, reference, type Schema } from './schema';

const DAY_MS = 86_400_000;

interface Evening {
  id: number;
  date: string;
  time_zone: string | null;
  starts_at: number;
}

export class EventLife1797910000001 extends Migration {
  protected async change(schema: Schema, runner: QueryRunner): Promise<void> {
    await schema.addColumns('events', [
      { name: 'status', type: 'varchar', length: '16', default: "'scheduled'" },
      { name: 'join_from', type: 'varchar', length: '64', isNullable: true },
      { name: 'join_until', type: 'varchar', length: '64', isNullable: true },
      { name: 'series_id', type: 'integer', isNullable: true },
      { name: 'day_ends_at', type: 'bigint', isNullable: true },
    ]);
    await schema.addIndex('events', { name: 'events_by_status', columnNames: ['status', 'id'] });
    await fillDayEnds(runner);

    await schema.addColumns('people', [
      { name: 'is_email_unverified', type: 'integer', default: 0 },
      { name: 'standing', type: 'varchar', length: '16', default: "'ordinary'" },
      { name: 'tokens_revoked_at', type: 'bigint', isNullable: true },
    ]);
    await schema.addColumns('memberships', [
      { name: 'role', type: 'varchar', length: '16', default: "'member'" },
    ]);
    await schema.addColumns('idempotency_keys', [{ name: 'person_id', type: 'integer', isNullable: true }]);
    await schema.createTable({
      name: 'personal_feeds',
      columns: [
        { name: 'person_id', type: 'integer', isPrimary: true },
        { name: 'key_digest', type: 'varchar', length: '32' },
      ],
      indices: [{ name: 'personal_feeds_by_key', columnNames: ['key_digest'], isUnique: true }],
      foreignKeys: [reference('personal_feeds_person', 'person_id', 'people', 'CASCADE')],
    });
  }
}

/** For events with a time and no end. Those that started over two days ago are over without it. */
async function fillDayEnds({ manager }: QueryRunner): Promise<void> {
  const evenings = await query<Evening>(
    manager,
    sql`SELECT id, date, time_zone, starts_at FROM events
      WHERE span = 0 AND starts_at > ${Date.now() - 2 * DAY_MS} AND end_date IS NULL AND LENGTH(date) > 10`,
  );
  for (const { id, date, time_zone: zone, starts_at: startsAt } of evenings) {
    const start = Temporal.Instant.fromEpochMilliseconds(startsAt).toZonedDateTimeISO(
      zone ?? /[+-]\d\d:\d\d$/.exec(date)?.[0] ?? 'UTC',
    );
    const dayEndsAt = start.startOfDay().add({ days: 1 }).startOfDay().epochMilliseconds - 1;
    await query(manager, sql`UPDATE events SET day_ends_at = ${dayEndsAt} WHERE id = ${id}`);
  }
}
